//! Graphs and boards to test with.

use dmagic_kpa::{BlockId, Function, Graph, Op, Unit, ValueId};
use dmagic_partition::Problem;
use dmagic_topologies::{Board, Channel, ChannelKind, DeviceId, Layout, Part, Shape};
use rand::Rng;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

fn empty(inputs: usize) -> Graph {
    let outputs = (0..inputs as u32).map(|value| Some(ValueId(value))).collect();
    let unit = Unit::Butterfly;
    Graph {
        unit,
        inputs,
        complex_input: false,
        complex: false,
        values: inputs,
        ops: vec![],
        outputs,
        gain: 1.0,
    }
}

fn add(
    graph: &mut Graph,
    operands: [Option<ValueId>; 2],
    results: usize,
    column: u32,
    block: u32,
) -> [Option<ValueId>; 2] {
    let made = [0, 1].map(|place| (place < results).then_some(ValueId((graph.values + place) as u32)));
    graph.values += results;
    graph.ops.push(Op {
        function: Function::Butterfly { w: 1.0.into(), conjugate: [false; 2] },
        operands: [operands[0], operands[1], None, None],
        results: [made[0], made[1], None, None],
        column,
        level: graph.ops.last().filter(|last| last.column == column).map_or(0, |last| last.level + 1),
        block: BlockId(block),
    });
    made
}

/// Butterflies in place on the lowest `columns` bits of `2^bits` points. Each two columns make blocks of four points.
pub(crate) fn butterflies(bits: u32, columns: u32) -> Graph {
    let mut graph = empty(1 << bits);
    for column in 0..columns {
        for low in (0..1 << bits).filter(|index| index >> column & 1 == 0) {
            let high = low | 1 << column;
            let block = (column / 2) << bits | (low as u32 & !(3 << (column & !1)));
            let operands = [graph.outputs[low], graph.outputs[high]];
            [graph.outputs[low], graph.outputs[high]] = add(&mut graph, operands, 2, column, block);
        }
    }
    graph
}

/// The graph of an FFT in natural order.
pub(crate) fn fft(bits: u32) -> Graph {
    let mut graph = butterflies(bits, bits);
    for operand in
        graph.ops.iter_mut().filter(|op| op.column == 0).flat_map(|op| op.operands.iter_mut().flatten())
    {
        operand.0 = operand.0.reverse_bits() >> (32 - bits);
    }
    graph
}

/// A graph with fan-out, lone operands and results, unused inputs and zero outputs.
pub(crate) fn random_graph(random: &mut ChaCha8Rng, inputs: usize, columns: u32, widest: u32) -> Graph {
    let mut graph = empty(inputs);
    let recent = |random: &mut ChaCha8Rng, values: usize| {
        ValueId(random.random_range(values.saturating_sub(2 * inputs)..values) as u32)
    };
    for column in 0..columns {
        let values = graph.values;
        for _ in 0..random.random_range(1..=widest) {
            let (a, b, block) = (recent(random, values), recent(random, values), graph.ops.len() as u32);
            add(&mut graph, [Some(a), (a != b).then_some(b)], random.random_range(1..=2), column, block);
        }
    }
    let outputs = 0..random.random_range(1..=inputs + 1);
    graph.outputs = outputs.map(|_| random.random_bool(0.9).then(|| recent(random, graph.values))).collect();
    graph
}

pub(crate) fn board(shape: Shape, devices: usize, layout: Layout) -> Board {
    let board = Board::generate(shape, devices, &Part::named("xc7a100t").unwrap()).unwrap();
    Board { input: layout, output: layout, ..board }
}

/// A connected board with any kinds of channel and any layouts. A value has 8 bits.
pub(crate) fn random_board(random: &mut ChaCha8Rng, devices: usize) -> Board {
    let mut board = board(Shape::Line, devices, Layout::Free);
    let shared = devices > 2 && random.random_bool(0.5);
    if shared {
        board.channels.truncate(random.random_range(1..=2));
    }
    for channel in &mut board.channels {
        let interval = random.random_range(1..=2);
        *channel = Channel {
            kind: *[ChannelKind::HalfDuplex, ChannelKind::FullDuplex].choose(random).unwrap(),
            interval,
            latency: interval + random.random_range(0..=1),
            bits: *[None, None, Some(16)].choose(random).unwrap(),
            ..channel.clone()
        };
    }
    if shared {
        board.channels[0].devices = board.device_ids().collect();
        board.channels[0].kind = *[ChannelKind::Bus, ChannelKind::Crossbar].choose(random).unwrap();
    }
    [board.input, board.output] = [(); 2].map(|()| {
        let port = Layout::On(DeviceId(random.random_range(0..devices as u16)));
        *[Layout::Free, Layout::Cyclic, Layout::Block, port].choose(random).unwrap()
    });
    board
}

/// Unequal units, some of them none.
pub(crate) fn random_units(random: &mut ChaCha8Rng, devices: usize) -> Vec<u32> {
    let mut units: Vec<u32> = (0..devices).map(|_| random.random_range(0..=2)).collect();
    units[random.random_range(0..devices)] = 1;
    units
}

pub(crate) fn problem<'a>(graph: &'a Graph, board: &'a Board, units: &'a [u32]) -> Problem<'a> {
    Problem { graph, board, units, unit_latency: 3, value_bits: 8 }
}
