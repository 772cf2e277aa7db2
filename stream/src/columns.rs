//! Streams any dataflow graph: for each column, a permutation and then a row of kernels.
//!
//! Every frame takes the same number of beats, and each column has as many lanes as its operands need, with those
//! of the values that only pass it. Places that hold nothing are permuted like any other.

use dmagic_arithmetic::{Periodic, Program};
use dmagic_kpa::{Graph, Op, OpId, ValueId};
use dmagic_text::InputError;

use crate::hardware::{Chain, Unit};
use crate::reorder::{Reorder, lag};

/// The most places of one permutation, copies and empty ones included.
const MOST_PLACES: usize = 1 << 22;

/// What one place of a frame holds.
#[derive(Clone, Copy, PartialEq)]
enum Content {
    Nothing,
    Zero,
    Value(ValueId),
}

/// The places of a frame, by lane and then by beat.
type Frame = Vec<Vec<Content>>;

/// Deals `count` things evenly over as few lanes as hold them: each one's lane and beat.
fn deal(count: usize, beats: usize) -> impl Iterator<Item = (usize, usize)> {
    let lanes = count.div_ceil(beats);
    (0..count)
        .map(move |index| index * lanes * beats / count)
        .map(move |place| (place % lanes, place / lanes))
}

/// Points in order, in `width` lanes.
fn in_order(points: impl Iterator<Item = Content>, width: usize, beats: usize) -> Frame {
    let mut frame = vec![vec![Content::Nothing; beats]; width];
    points.enumerate().for_each(|(index, point)| frame[index % width][index / width] = point);
    frame
}

/// The most beats by which an output comes before an input that it needs.
pub(crate) fn least_latency(graph: &Graph, width: usize) -> usize {
    let mut needs: Vec<u32> = (0..graph.values as u32).collect();
    for op in &graph.ops {
        let latest = op.operands.iter().flatten().map(|value| needs[value.index()]).max().unwrap_or(0);
        op.results.iter().flatten().for_each(|value| needs[value.index()] = latest);
    }
    lag(graph.outputs.iter().map(|output| output.map_or(0, |value| needs[value.index()])).enumerate(), width)
}

/// Adds the graph's stages, for frames of `beats` beats.
pub(crate) fn stream(
    chain: &mut Chain,
    graph: &Graph,
    program: &Program,
    beats: usize,
) -> Result<(), InputError> {
    let width = chain.lanes();
    let mut last_use = vec![0; graph.values];
    for op in &graph.ops {
        op.operands.iter().flatten().for_each(|value| last_use[value.index()] = op.column);
    }
    graph.outputs.iter().flatten().for_each(|value| last_use[value.index()] = u32::MAX);

    let mut frame =
        in_order((0..graph.inputs as u32).map(|input| Content::Value(ValueId(input))), width, beats);
    let mut first_op = 0;
    for ops in graph.ops.chunk_by(|a, b| a.column == b.column) {
        let mut column = Column::new(ops, first_op, program, beats);
        let by_time = (0..beats).flat_map(|beat| frame.iter().map(move |lane| lane[beat]));
        let is_needed_later = |content: &Content| matches!(content, Content::Value(value) if last_use[value.index()] > ops[0].column);
        column.carry(&by_time.filter(is_needed_later).collect::<Vec<_>>(), beats);
        gather(chain, &frame, &column.before, graph.values)?;
        chain.row(program.format(), &column.units, &column.bypass);
        frame = column.after;
        first_op += ops.len();
    }
    let outputs = graph.outputs.iter().map(|output| output.map_or(Content::Zero, Content::Value));
    gather(chain, &frame, &in_order(outputs, width, beats), graph.values)
}

/// A row of kernels, and the frames on either side of it.
#[derive(Default)]
struct Column {
    before: Frame,
    units: Vec<Unit>,
    bypass: Vec<(usize, usize)>,
    after: Frame,
}

impl Column {
    fn new(ops: &[Op], first_op: usize, program: &Program, beats: usize) -> Self {
        let mut slots = vec![vec![None; beats]; ops.len().div_ceil(beats)];
        deal(ops.len(), beats)
            .enumerate()
            .for_each(|(index, (kernel, beat))| slots[kernel][beat] = Some(index));
        let mut column = Self::default();
        for slots in slots {
            let add_lanes = |frame: &mut Frame,
                             values: &dyn Fn(&Op) -> [Option<ValueId>; 4]|
             -> Vec<Option<usize>> {
                let lane_of = |port: usize| {
                    let content = |slot: &Option<usize>| {
                        slot.and_then(|op| values(&ops[op])[port]).map_or(Content::Nothing, Content::Value)
                    };
                    let lane: Vec<Content> = slots.iter().map(content).collect();
                    lane.iter().any(|&content| content != Content::Nothing).then(|| {
                        frame.push(lane);
                        frame.len() - 1
                    })
                };
                (0..program.format().unit.points()).map(lane_of).collect()
            };
            let operands = add_lanes(&mut column.before, &|op| op.operands);
            let results = add_lanes(&mut column.after, &|op| op.results);
            // An idle kernel repeats an operation, which keeps its tables short.
            let mut latest = slots.iter().flatten().next().copied().unwrap_or(0);
            let operation = |slot: &Option<usize>| {
                latest = slot.unwrap_or(latest);
                program.operation(OpId((first_op + latest) as u32))
            };
            let operations = Periodic::new(&slots.iter().map(operation).collect::<Vec<_>>());
            column.units.push(Unit { operands, results, operations });
        }
        column
    }

    /// Adds lanes for the values that later columns need.
    fn carry(&mut self, values: &[Content], beats: usize) {
        let mut lanes = vec![vec![Content::Nothing; beats]; values.len().div_ceil(beats)];
        deal(values.len(), beats).zip(values).for_each(|((lane, beat), &value)| lanes[lane][beat] = value);
        for lane in lanes {
            self.bypass.push((self.before.len(), self.after.len()));
            self.before.push(lane.clone());
            self.after.push(lane);
        }
    }
}

/// Adds the stages that make one frame of another. A lane is copied as often as any value in it is wanted.
fn gather(chain: &mut Chain, given: &Frame, wanted: &Frame, values: usize) -> Result<(), InputError> {
    let beats = wanted[0].len();
    let (mut uses, mut zeros) = (vec![0; values], 0usize);
    for content in wanted.iter().flatten() {
        match content {
            Content::Value(value) => uses[value.index()] += 1,
            Content::Zero => zeros += 1,
            Content::Nothing => {}
        }
    }
    // For each value, the first of its lane's copies that is still unused, and its beat.
    let mut found = vec![(0, 0); values];
    let mut copies: Vec<u32> = Vec::new();
    for (lane, contents) in (0..).zip(given) {
        let mut most = 0;
        for (beat, content) in contents.iter().enumerate() {
            if let Content::Value(value) = content {
                found[value.index()] = (copies.len(), beat);
                most = most.max(uses[value.index()]);
            }
        }
        copies.extend(std::iter::repeat_n(lane, most));
    }
    let (first_zero, zero_lanes) = (copies.len(), zeros.div_ceil(beats));
    let width = wanted.len().max(first_zero + zero_lanes);
    if width * beats > MOST_PLACES {
        let message = format!(
            "the formula uses a point so many times at once that a stream would need {width} lanes of {beats} beats"
        );
        return Err(InputError::new(message).help("`dmagic partition` builds any formula"));
    }
    copies.resize(width, u32::MAX);

    let mut zero_places = deal(zeros, beats).map(|(lane, beat)| beat * width + first_zero + lane);
    let source = |place: usize| match wanted.get(place % width)?[place / width] {
        Content::Value(value) => {
            let (lane, beat) = &mut found[value.index()];
            *lane += 1;
            Some(*beat * width + *lane - 1)
        }
        Content::Zero => zero_places.next(),
        Content::Nothing => None,
    };
    let sources = complete((0..width * beats).map(source).collect());
    chain.rewire(&copies);
    chain.permute(&Reorder::new(&sources, width));
    chain.rewire(&(0..wanted.len() as u32).collect::<Vec<_>>());
    Ok(())
}

/// A permutation with the given sources. The places that have none take the unused ones in order.
fn complete(sources: Vec<Option<usize>>) -> Vec<u32> {
    let mut is_used = vec![false; sources.len()];
    sources.iter().flatten().for_each(|&source| is_used[source] = true);
    let mut unused = (0..is_used.len()).filter(|&place| !is_used[place]);
    sources
        .into_iter()
        .filter_map(|source| source.or_else(|| unused.next()))
        .map(|source| source as u32)
        .collect()
}
