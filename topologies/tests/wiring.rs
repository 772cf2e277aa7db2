//! Wires, hops and shortest paths, against the channels' definitions and Floyd and Warshall's algorithm.

use dmagic_topologies::{Board, ChannelKind, Hop, Part, Shape, Wiring};
use proptest::prelude::*;

fn board(shape: Shape, devices: usize) -> Board {
    Board::generate(shape, devices, &Part::named("xc7a100t").unwrap()).unwrap()
}

#[test]
fn hops_compete_as_their_channel_says() {
    type Compete = fn(&Hop, &Hop) -> bool;
    let kinds: [(_, _, Compete); 5] = [
        (ChannelKind::HalfDuplex, 2, |_, _| true),
        (ChannelKind::FullDuplex, 2, |a, b| a.from == b.from),
        (ChannelKind::Stream, 2, |a, b| a.from == b.from),
        (ChannelKind::Bus, 4, |_, _| true),
        (ChannelKind::Crossbar, 4, |a, b| a.from == b.from || a.to == b.to),
    ];
    for (kind, devices, compete) in kinds {
        let mut board = board(Shape::Crossbar, devices);
        board.channels[0].kind = kind;
        board.channels.push(board.channels[0].clone());
        let wiring = Wiring::new(&board);
        assert_eq!(wiring.hops().len(), 2 * devices * (devices - 1));
        for a in wiring.hops() {
            assert!(a.wires().all(|wire| wiring.wires()[wire.index()] == a.channel));
            for b in wiring.hops() {
                let share = a.wires().any(|wire| b.wires().any(|other| other == wire));
                assert_eq!(share, a.channel == b.channel && compete(a, b), "{kind:?}: {a:?} and {b:?}");
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::with_cases(32) })]

    #[test]
    fn paths_are_whole_and_shortest(
        shape in prop::sample::select(vec![Shape::Ring, Shape::Mesh, Shape::Crossbar]),
        devices in 3..10_usize,
        lengths in prop::collection::vec(1..20_u32, 100),
    ) {
        let board = board(shape, devices);
        let wiring = Wiring::new(&board);
        let length = |hop: &Hop| f64::from(lengths[10 * hop.from.index() + hop.to.index()]);
        let mut least = vec![vec![f64::INFINITY; devices]; devices];
        (0..devices).for_each(|device| least[device][device] = 0.0);
        wiring.hops().iter().for_each(|hop| least[hop.from.index()][hop.to.index()] = length(hop));
        for (via, from, to) in (0..devices.pow(3)).map(|k| (k / devices / devices, k / devices % devices, k % devices)) {
            least[from][to] = least[from][to].min(least[from][via] + least[via][to]);
        }

        for from in board.device_ids() {
            let paths = wiring.shortest_paths(from, length);
            prop_assert_eq!(&paths.distances, &least[from.index()]);
            for to in board.device_ids() {
                let (mut at, mut sum) = (to, 0.0);
                for hop in paths.back_from(to).map(|id| wiring.hop(id)) {
                    prop_assert_eq!(hop.to, at);
                    (at, sum) = (hop.from, sum + length(hop));
                }
                prop_assert_eq!((at, sum), (from, least[from.index()][to.index()]));
            }
        }
    }
}
