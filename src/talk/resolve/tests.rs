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

#[test]
fn branch_and_bound_finds_the_best_goal_of_exhaustive_search() {
    let (world, chair, grammar, mut random) =
        (clinic(), Chair::default(), Grammar::of(Locale::english()), fastrand::Rng::with_seed(5));
    let language = Language::new(Locale::english(), world.names());
    let names: Vec<&str> = world.names().map(|names| names[0].as_str()).collect();
    let (mut compared, mut pruned) = (0, 0);
    for _ in 0..2500 {
        let sentence = grammar.sentence(&names, &mut random);
        let Command::Route(crd) = language.understand(&sentence).command else { continue };
        let (steps, start) = (crd.steps(), State::start(&world, random_pose(&world, &mut random)).unwrap());
        let [bounded, exhaustive] = [true, false].map(|is_bounded| {
            Search::run(&Metered::within(&world, u64::MAX), &chair, start, &steps, is_bounded).trails
        });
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
    let (world, chair, grammar, mut random) =
        (clinic(), Chair::default(), Grammar::of(Locale::english()), fastrand::Rng::with_seed(6));
    let language = Language::new(Locale::english(), world.names());
    let names: Vec<&str> = world.names().map(|names| names[0].as_str()).collect();
    let mut checked = 0;
    for _ in 0..1000 {
        let (sentence, from) = (grammar.sentence(&names, &mut random), random_pose(&world, &mut random));
        let Command::Route(crd) = language.understand(&sentence).command else { continue };
        for stop in resolve(&world, &chair, from, &crd.steps())
            .into_iter()
            .flat_map(|ranking| ranking.readings)
            .flat_map(|reading| reading.stops)
        {
            assert!(world.field.outline_clearance(&chair, stop.pose, 0.1) > 0.0, "{sentence} from {from}");
            checked += 1;
        }
    }
    assert!(checked > 500);
}
