//! The search itself: rank candidates by a quick schedule, find the fastest that fits, and refine it.

use dmagic_design::Design;
use dmagic_partition::{Bound, KlOptions, Placement, Start, annealing, genetic, kl_mh, lower_bound, metis};
use dmagic_schedule::{Draft, Scheduler};
use dmagic_text::InputError;
use dmagic_topologies::Board;
use rayon::prelude::*;

use crate::clusters::spread;
use crate::ramp::Ramps;
use crate::realise::{Scheduled, fullness};
use crate::refine::{ROUNDS, Refiner};
use crate::shape::Shape;
use crate::shares::shares;
use crate::subject::Subject;
use crate::transpose::{Transposition, grain};
use crate::{Error, Method, Options, Outcome, Trial};

/// Graphs of up to this many operations get more cuts, more ramps and more refinements than the others.
const SMALL: usize = 6000;

/// A device that is fuller than this before its multiplexers are thinned out will not fit after.
const HOPELESS: f64 = 1.9;

/// The candidates whose hardware is built to see whether they fit, at the most, in each round.
const MOST_PROBES: usize = 24;

/// Where a candidate's operations go.
#[derive(Clone, Debug)]
enum Placer {
    /// Whole sub-transforms, with each device taking its share.
    Structure(Vec<f64>),
    /// Where a partitioner put them.
    Given(Placement),
}

/// A formulation and a way to place it.
struct Line<'a> {
    subject: &'a Subject,
    placer: Placer,
    label: String,
    /// What holds for the board as the user gave it.
    bound: Bound,
}

/// A line on one shape of hardware, scheduled.
struct Candidate<'a> {
    line: &'a Line<'a>,
    shape: Shape,
    transposition: Option<Transposition>,
    draft: Draft,
    trial: Trial,
}

struct Search<'a> {
    board: &'a Board,
    options: &'a Options,
}

fn fits(design: &Design) -> bool {
    design.devices.iter().all(|device| device.area.fits)
}

impl<'a> Search<'a> {
    fn lines(&self, subject: &'a Subject) -> Vec<Line<'a>> {
        let (problem, seed) = (subject.problem(self.board, &subject.most_units), self.options.seed);
        let kl = || {
            let mut options =
                KlOptions::from(if self.options.random_start { Start::Random(seed) } else { Start::Linear });
            options.unrestricted_swaps = self.options.unrestricted_swaps;
            ("KL-MH", Placer::Given(kl_mh(problem, options).placement))
        };
        let placers = || match self.options.method {
            _ if let Some(placement) = &subject.placement => {
                vec![("KL-MH on a split tree", Placer::Given(placement.clone()))]
            }
            Method::Auto => {
                let structure = ("sub-transforms", Placer::Structure(shares(subject, self.board)));
                let worth_kl = self.board.devices.len() > 1 && subject.graph.ops.len() <= 2 * SMALL;
                std::iter::once(structure).chain(worth_kl.then(kl)).collect()
            }
            Method::Kl => vec![kl()],
            Method::Metis => vec![("METIS", Placer::Given(metis(problem, seed)))],
            Method::Annealing => vec![("annealing", Placer::Given(annealing(problem, seed)))],
            Method::Genetic => vec![("genetic", Placer::Given(genetic(problem, seed)))],
        };
        let (placers, bound): (Vec<_>, Bound) = rayon::join(placers, || lower_bound(problem));
        let line = |(label, placer): (&str, Placer)| Line {
            subject,
            placer,
            label: label.to_owned(),
            bound: bound.clone(),
        };
        placers.into_iter().map(line).collect()
    }

    /// The counts of units to try on a line, the largest first.
    ///
    /// Where the tool picks, they step down from what the parts hold. Pinned counts step down only in the
    /// `thrifty` round, and only while the channels still set the pace.
    fn ladder(&self, line: &Line<'_>, thrifty: bool) -> Vec<Vec<u32>> {
        let Line { subject, placer, bound, .. } = line;
        let mut most = subject.most_units.clone();
        if let Placer::Structure(shares) = placer {
            most.iter_mut().zip(shares).filter(|(_, share)| **share == 0.0).for_each(|(units, _)| *units = 0);
        }
        let top = most.iter().copied().max().unwrap_or(0).max(1);
        let pace =
            |units: &[u32]| subject.graph.ops.len() as f64 / f64::from(units.iter().sum::<u32>().max(1));
        let steps = (1..top).rev().filter(|&step| step <= 6 || (step >> step.trailing_zeros()) <= 3);
        let mut ladder: Vec<Vec<u32>> = Vec::new();
        for step in std::iter::once(top).chain(steps) {
            let capped = |all: bool| -> Vec<u32> {
                let pairs = most.iter().zip(&self.board.devices);
                pairs
                    .map(
                        |(&units, device)| {
                            if all || device.kernels.is_none() { units.min(step) } else { units }
                        },
                    )
                    .collect()
            };
            let spare = thrifty && pace(&capped(true)) < 0.97 * f64::from(bound.cycles);
            ladder.extend([capped(false)].into_iter().chain(spare.then(|| capped(true))));
        }
        let mut seen = Vec::new();
        ladder.retain(|units| {
            !seen.contains(units) && {
                seen.push(units.clone());
                true
            }
        });
        // Units that would idle for most of the run gain nothing.
        let lavish = ladder.iter().filter(|units| pace(units) < f64::from(bound.cycles) / 8.0).count();
        if !thrifty && self.board.devices.iter().any(|device| device.kernels.is_none()) {
            let useful =
                ladder.iter().filter(|units| pace(units) < 1.5 * f64::from(bound.cycles)).count().max(3);
            ladder.truncate(useful);
            ladder.drain(..lavish.saturating_sub(1));
        }
        ladder
    }

    fn refiner<'b>(
        &'b self,
        line: &'b Line<'_>,
        shape: &'b Shape,
        scheduler: &'b Scheduler<'b>,
    ) -> Refiner<'b> {
        let (board, seed) = (self.board, self.options.seed);
        Refiner { subject: line.subject, board, shape, scheduler, bound: line.bound.cycles, seed }
    }

    fn ramps<'b>(
        &self,
        line: &Line<'b>,
        shape: &'b Shape,
        scheduler: &Scheduler<'_>,
        cuts: &Transposition,
        shares: &[f64],
    ) -> Ramps<'b> {
        let plain = cuts.place(line.subject, self.board, &shape.machine, shares);
        Ramps::new(line.subject, &shape.machine, scheduler.router(), plain, &cuts.cuts)
    }

    /// A first schedule of a line on a shape.
    fn candidate(&self, line: &'a Line<'a>, shape: Shape) -> Option<Candidate<'a>> {
        let subject = line.subject;
        let scheduler = Scheduler::new(&subject.graph, &subject.edges, self.board, &shape.machine);
        let (transposition, draft) = match &line.placer {
            Placer::Given(placement) => {
                (None, scheduler.draft(spread(subject, &shape.machine, placement), 4 * ROUNDS))
            }
            Placer::Structure(shares) => {
                let (cuts, ramps) = if subject.graph.ops.len() <= SMALL { (2, 3) } else { (1, 1) };
                let least = shares.iter().copied().filter(|&share| share > 0.0).fold(f64::MAX, f64::min);
                let coarse = grain(&shape.machine, &shape.units, shares);
                let fine = Some(least / shares.iter().sum::<f64>()).filter(|&fine| fine < 0.99 * coarse);
                let all = std::iter::once(coarse)
                    .chain(fine)
                    .flat_map(|grain| Transposition::all(subject, grain, cuts));
                let drafts = all.map(|cuts| {
                    let tried = self.ramps(line, &shape, &scheduler, &cuts, shares);
                    (Some(cuts), self.refiner(line, &shape, &scheduler).try_ramps(&tried, ramps).1)
                });
                drafts.min_by_key(|(_, draft)| draft.latency())?
            }
        };
        let cuts = transposition
            .as_ref()
            .map_or(String::new(), |cuts| format!(" cut before columns {:?}", cuts.cuts));
        let trial = Trial {
            formula: subject.formula.to_string(),
            placement: format!("{}{cuts}; {}", line.label, shape.describe(subject)),
            channel_cycles: scheduler.channel_cycles(draft.mapping()).ceil() as u32,
            latency: draft.latency(),
            fits: None,
        };
        Some(Candidate { line, shape, transposition, draft, trial })
    }

    /// The candidates of some lines, the fastest first, and among equals the smallest.
    fn candidates(&self, lines: &[&'a Line<'a>], thrifty: bool) -> Vec<Candidate<'a>> {
        let mut wanted: Vec<(&Line<'_>, Shape)> = Vec::new();
        for &line in lines {
            for units in self.ladder(line, thrifty) {
                let pace = line.subject.graph.ops.len() as f64 / f64::from(units.iter().sum::<u32>().max(1));
                let shapes = Shape::all(
                    line.subject,
                    self.board,
                    &units,
                    pace.max(line.bound.cycles.into()).max(1.0),
                    thrifty,
                );
                wanted.extend(shapes.into_iter().map(|shape| (line, shape)));
            }
        }
        let mut candidates: Vec<_> =
            wanted.into_par_iter().filter_map(|(line, shape)| self.candidate(line, shape)).collect();
        candidates.sort_by_cached_key(|Candidate { line, shape, draft, .. }| {
            let kernels = shape.units.iter().sum::<u32>() * line.subject.graph.unit.kernels();
            (draft.latency(), kernels, line.subject.graph.counts().multiplications)
        });
        candidates
    }

    fn with_schedule<T>(
        &self,
        candidate: &Candidate<'_>,
        draft: &Draft,
        then: impl FnOnce(Scheduled<'_>) -> T,
    ) -> T {
        let (subject, shape, board) = (candidate.line.subject, &candidate.shape, self.board);
        let schedule = Scheduler::new(&subject.graph, &subject.edges, board, &shape.machine).finish(draft);
        then(Scheduled { name: &self.options.name, subject, board, shape, schedule: &schedule })
    }

    fn realise(&self, candidate: &Candidate<'_>, draft: &Draft) -> Result<Design, Error> {
        // Where the tool picked the kernels, the bound is for those that it picked.
        let (line, devices) = (candidate.line, &self.board.devices);
        let units = candidate.shape.units.iter().zip(&line.subject.most_units).zip(devices);
        let units: Vec<u32> = units
            .map(|((&built, &most), device)| if device.kernels.is_some() { most } else { built })
            .collect();
        let bound = match units == line.subject.most_units {
            true => line.bound.clone(),
            false => lower_bound(line.subject.problem(self.board, &units)),
        };
        Ok(self.with_schedule(candidate, draft, |scheduled| scheduled.realise(&bound))?)
    }

    /// How full a candidate's fullest device would be.
    fn probe(&self, candidate: &Candidate<'_>) -> f64 {
        self.with_schedule(candidate, &candidate.draft, |scheduled| {
            let dense = scheduled.probe(false);
            let long_run = candidate.draft.latency() > 300;
            if dense <= 0.9 || dense > HOPELESS * if long_run { 0.75 } else { 1.0 } {
                dense
            } else {
                scheduled.probe(true)
            }
        })
    }

    fn refine(&self, candidate: &Candidate<'_>) -> Draft {
        let Candidate { line, shape, transposition, draft, .. } = candidate;
        if self.options.method != Method::Auto {
            return draft.clone();
        }
        let scheduler = Scheduler::new(&line.subject.graph, &line.subject.edges, self.board, &shape.machine);
        let refiner = self.refiner(line, shape, &scheduler);
        let ramped = match (transposition, &line.placer) {
            (Some(cuts), Placer::Structure(shares)) if draft.latency() > line.bound.cycles => {
                Some(refiner.shape_ramp(&self.ramps(line, shape, &scheduler, cuts, shares)))
            }
            _ => None,
        };
        refiner.polish(
            ramped.filter(|ramped| ramped.latency() <= draft.latency()).unwrap_or_else(|| draft.clone()),
        )
    }

    /// The best design among candidates that fit, if any does. Otherwise `least_full` learns of the nearest.
    fn settle(
        &self,
        candidates: &mut [Candidate<'a>],
        trials: &mut Vec<Trial>,
        least_full: &mut Option<(f64, usize)>,
    ) -> Result<Option<Design>, Error> {
        let mut best: Option<Design> = None;
        let mut refinements = if candidates.iter().all(|one| one.draft.size() <= SMALL) { 2 } else { 1 };
        // Past the fastest few, stride, so that the smallest are reached too.
        let stride = candidates.len().saturating_sub(MOST_PROBES / 2).div_ceil(MOST_PROBES / 2).max(1);
        let last = candidates.len().saturating_sub(1);
        for (at, candidate) in candidates.iter_mut().enumerate() {
            let outrun = best.as_ref().is_some_and(|best| {
                best.latency <= candidate.line.bound.cycles
                    || f64::from(candidate.draft.latency()) > 1.06 * f64::from(best.latency) + 2.0
            });
            if refinements == 0 || outrun || (at > MOST_PROBES / 2 && !(last - at).is_multiple_of(stride)) {
                continue;
            }
            let full = self.probe(candidate);
            candidate.trial.fits = Some(full <= 1.0);
            if least_full.is_none_or(|(least, _)| full < 0.98 * least) {
                *least_full = Some((full, at));
            }
            if full > 1.0 {
                continue;
            }
            let refined = self.refine(candidate);
            for draft in [&refined, &candidate.draft] {
                if best.as_ref().is_some_and(|best| best.latency <= draft.latency()) {
                    refinements -= 1;
                    break;
                }
                let design = self.realise(candidate, draft)?;
                let placement = format!("{}; refined", candidate.trial.placement);
                if draft.latency() < candidate.draft.latency() {
                    trials.push(Trial {
                        placement,
                        latency: draft.latency(),
                        fits: Some(fits(&design)),
                        ..candidate.trial.clone()
                    });
                }
                if fits(&design) {
                    (best, refinements) = (Some(design), refinements - 1);
                    break;
                }
            }
        }
        trials.splice(0..0, candidates.iter().map(|candidate| candidate.trial.clone()));
        Ok(best)
    }

    /// What the fullest device of a design lacks.
    fn shortage(&self, design: &Design) -> InputError {
        let full = |at: &usize| fullness(self.board, *at, &design.devices[*at].area);
        let at = (0..design.devices.len()).max_by(|a, b| full(a).total_cmp(&full(b))).unwrap_or(0);
        let (device, needed) =
            (&self.board.devices[at], dmagic_estimate::with_margin(design.devices[at].area.total));
        let pairs = needed.named().into_iter().zip(device.part.capacity.named());
        let short: Vec<String> = (pairs.filter(|((_, needed), (_, held))| needed > held))
            .map(|((name, needed), (_, held))| {
                format!("{} {name} (it needs {needed} and has {held})", needed - held)
            })
            .collect();
        let (board, short) = (&self.board.name, short.join(" and "));
        InputError::new(format!(
            "no design fits board {board}: device {} ({}) is short of {short}",
            device.name, device.part.name
        ))
        .help("use larger parts, more devices, fewer points or fewer --bits")
    }
}

/// Searches some formulations. The fastest shapes come first, and the thrifty ones only if none of them fits.
pub(crate) fn search(
    subjects: &[Subject],
    board: &Board,
    options: &Options,
    progress: &(dyn Fn(&str) + Sync),
) -> Result<Outcome, Error> {
    let search = Search { board, options };
    progress("placing");
    let lines: Vec<Line<'_>> = subjects.par_iter().flat_map(|subject| search.lines(subject)).collect();
    let (mut lines, mut trials): (Vec<&Line<'_>>, _) = (lines.iter().collect(), Vec::new());
    let mut fallback = None;
    for thrifty in [false, true] {
        progress(if thrifty { "scheduling smaller hardware" } else { "scheduling" });
        let mut candidates = search.candidates(&lines, thrifty);
        progress("fitting and refining");
        let (mut round, mut least_full) = (Vec::new(), None);
        let design = search.settle(&mut candidates, &mut round, &mut least_full)?;
        trials.extend(round);
        if let Some(design) = design {
            return Ok(Outcome { design, trials });
        }
        // Only the best line goes on, and the best on each other kind of unit if it is nearly as fast.
        lines.clear();
        for candidate in
            candidates.iter().filter(|one| one.draft.latency() * 4 <= candidates[0].draft.latency() * 5)
        {
            if lines.iter().all(|line| line.subject.graph.unit != candidate.line.subject.graph.unit) {
                lines.push(candidate.line);
            }
        }
        fallback = least_full.map(|(_, at)| candidates.swap_remove(at));
    }
    let smallest = fallback.ok_or_else(|| InputError::new(format!("board {} has no kernels", board.name)))?;
    let design = search.realise(&smallest, &search.refine(&smallest))?;
    if !fits(&design) && board.devices.iter().all(|device| device.kernels.is_none()) {
        return Err(search.shortage(&design).into());
    }
    Ok(Outcome { design, trials })
}
