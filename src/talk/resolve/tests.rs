use super::*;
use crate::io::storage::load_world;
use crate::talk::language::ebnf::Grammar;
use crate::talk::language::{Command, Language, Locale};

pub fn clinic() -> World {
    load_world(concat!(env!("CARGO_MANIFEST_DIR"), "/maps/clinic.yaml").as_ref()).unwrap()
}

pub fn random_pose(world: &World, random: &mut fastrand::Rng) -> Pose {
    let grid = world.field.grid();
    let mut poses =
        std::iter::repeat_with(|| Pose::new(grid.centre(random.usize(..grid.cells().len())), random.f64() * 7.0));
    poses.find(|&pose| world.field.outline_clearance(&Chair::default(), pose, 0.2) > 0.1).unwrap()
}

/// The routes among so many sentences of the grammar, each with its steps and a pose to start from.
fn routes(world: &World, seed: u64, sentences: usize) -> Vec<(String, Vec<Step>, Pose)> {
    let (grammar, mut random) = (Grammar::of(Locale::english()), fastrand::Rng::with_seed(seed));
    let language = Language::new(Locale::english(), world.names());
    let names: Vec<&str> = world.names().map(|names| names[0].as_str()).collect();
    let route = |_| {
        let sentence = grammar.sentence(&names, &mut random);
        let Command::Route(crd) = language.understand(&sentence).command else { return None };
        Some((sentence, crd.steps(), random_pose(world, &mut random)))
    };
    (0..sentences).filter_map(route).collect()
}

#[test]
fn branch_and_bound_finds_the_best_goal_of_exhaustive_search() {
    let (world, chair) = (clinic(), Chair::default());
    let (mut compared, mut pruned) = (0, 0);
    for (sentence, steps, from) in routes(&world, 5, 2500) {
        let start = State::start(&world, from).unwrap();
        let [bounded, exhaustive] = [Pruning::Bounded, Pruning::Exhaustive]
            .map(|pruning| Search::run(&Metered::within(&world, u64::MAX), &chair, start, &steps, pruning).trails);
        assert_eq!(bounded.is_empty(), exhaustive.is_empty(), "{sentence}");
        let Some(best) = bounded.first() else { continue };
        assert!((best.score - exhaustive[0].score).abs() < 1e-9, "{sentence}");
        let mut tied_for_best = exhaustive.iter().take_while(|trail| trail.score > best.score - 1e-9);
        assert!(tied_for_best.any(|trail| stops_alike(&world, &steps, best, trail)), "{sentence}");
        compared += 1;
        pruned += usize::from(bounded.len() < exhaustive.len());
    }
    assert!(compared > 800 && pruned > 100, "{compared} compared, {pruned} pruned");
}

#[test]
fn the_chair_fits_at_every_stop() {
    let (world, chair, mut checked) = (clinic(), Chair::default(), 0);
    for (sentence, steps, from) in routes(&world, 6, 1000) {
        let Ok(ranking) = resolve(&world, &chair, from, &steps) else { continue };
        for stop in ranking.readings.iter().flat_map(|reading| &reading.stops) {
            assert!(world.field.outline_clearance(&chair, stop.pose, 0.1) > 0.0, "{sentence} from {from}");
            checked += 1;
        }
    }
    assert!(checked > 500);
}
