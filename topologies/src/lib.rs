//! Boards: devices, the channels between them, and the table of parts.

mod board;
mod part;

pub use board::{Board, Channel, ChannelId, ChannelKind, Device, DeviceId, Layout};
pub use part::{Family, Part, Resources};
