//! The lower bound against exhaustive search, and against figures worked out on paper.

use dmagic_partition::{Butterflies, Problem, lower_bound};
use dmagic_topologies::{Board, ChannelKind, DeviceId, Layout, Shape};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::exhaustive::least_latency;
use crate::fixtures::{board, butterflies, fft, problem, random_board, random_graph, random_units};

#[test]
fn never_exceeds_the_optimum_and_often_meets_it() {
    let (mut solved, mut met, mut met_by_channels) = (0, 0, 0);
    for seed in 0..600 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (devices, inputs, columns) =
            (random.random_range(2..=3), random.random_range(2..=4), random.random_range(0..=2));
        let graph = match seed % 6 {
            0 => butterflies(2, columns),
            _ => random_graph(random, inputs, columns, 2),
        };
        let (board, units) = (random_board(random, devices), random_units(random, devices));
        let problem = Problem { unit_latency: random.random_range(1..=2), ..problem(&graph, &board, &units) };
        let Some(optimum) = least_latency(problem, 1000) else { continue };
        let bound = lower_bound(problem);
        assert!(bound.cycles <= optimum, "seed {seed}: {bound:?} but {optimum} is possible");
        solved += 1;
        met += u32::from(bound.cycles == optimum);
        met_by_channels += u32::from(bound.cycles == optimum && bound.by.contains("channel"));
    }
    println!("{solved} solved, {met} met, {met_by_channels} of them by channels");
    assert!(solved >= 400 && 2 * met >= solved && met_by_channels >= 30);
}

#[test]
fn the_thesis_boards_are_bound_by_their_cuts() {
    let graph = fft(12);
    let bound = |name| lower_bound(problem(&graph, &Board::bundled(name).unwrap(), &[8; 4]));
    // Half the points cross the middle: over two links or one, and a bus at half speed.
    assert_eq!(bound("ring4").cycles, 820);
    assert_eq!(
        (bound("array4").cycles, bound("array4").by.as_str()),
        (1366, "the channels link1_2 and xbar")
    );
}

#[test]
fn regular_boards_have_their_textbook_bounds() {
    let graph = fft(10);
    let cases = [
        (Shape::Line, 8, 512),
        (Shape::Ring, 16, 256),
        (Shape::Mesh, 16, 128),
        (Shape::Torus, 16, 64),
        (Shape::Star, 16, 120),
        (Shape::Crossbar, 8, 112),
        (Shape::Mesh, 64, 64),
    ];
    for (shape, devices, cycles) in cases {
        let (board, units) = (board(shape, devices, Layout::Free), vec![64; devices]);
        assert_eq!(lower_bound(problem(&graph, &board, &units)).cycles, cycles, "{shape:?} of {devices}");
        let sizes = Butterflies {
            board: &board,
            units: &units,
            unit_latency: 3,
            value_bits: 8,
            points: 1024,
            span: 1024,
            columns: 10,
            ops_a_column: 512,
        };
        assert_eq!(sizes.lower_bound().cycles, cycles, "{shape:?} of {devices}, from sizes");
    }
}

#[test]
fn names_the_kernels_or_the_path() {
    let (graph, board) = (fft(6), Board::bundled("single").unwrap());
    let bound = |units| lower_bound(problem(&graph, &board, &[units]));
    assert_eq!((bound(2).cycles, bound(2).by.as_str()), (98, "the kernels"));
    assert_eq!((bound(32).cycles, bound(32).by.as_str()), (18, "the critical path"));
}

#[test]
fn a_batch_pays_only_if_its_layout_splits_it() {
    let graph = butterflies(8, 4);
    let cycles = |layout| lower_bound(problem(&graph, &board(Shape::Line, 2, layout), &[64; 2])).cycles;
    assert_eq!([Layout::Free, Layout::Block, Layout::Cyclic].map(cycles), [12, 12, 256]);
}

#[test]
fn a_block_layout_doubles_an_ffts_traffic() {
    let graph = fft(8);
    let cycles = |layout| lower_bound(problem(&graph, &board(Shape::Line, 2, layout), &[64; 2])).cycles;
    assert_eq!([Layout::Free, Layout::Cyclic, Layout::Block].map(cycles), [128, 128, 256]);
}

#[test]
fn counts_a_channels_width_direction_and_latency() {
    let graph = fft(8);
    let cycles = |kind, bits, latency| {
        let mut board = board(Shape::Line, 2, Layout::Cyclic);
        (board.channels[0].kind, board.channels[0].bits, board.channels[0].latency) = (kind, bits, latency);
        lower_bound(problem(&graph, &board, &[64; 2])).cycles
    };
    assert_eq!(cycles(ChannelKind::HalfDuplex, Some(4), 1), 256);
    assert_eq!(cycles(ChannelKind::HalfDuplex, Some(16), 1), 64);
    assert_eq!(cycles(ChannelKind::Stream, None, 50), 64 + 49);
}

#[test]
fn a_device_with_all_the_points_need_send_none() {
    let (graph, board) = (fft(6), board(Shape::Line, 3, Layout::On(DeviceId(0))));
    assert_eq!(lower_bound(problem(&graph, &board, &[32, 0, 0])).cycles, 18);
}
