//! Whatever is said in whatever building, a search ends within its budget, and one that was cut short finds nothing.

use fastrand::Rng;

use super::metered::MOST_STEPS;
use super::tests::{clinic, random_pose};
use super::*;
use crate::map::world::samples::{lattice, ragged, ring, twin_ways};
use crate::talk::dialogue::{Interpreter, Outcome, language_of};
use crate::talk::language::ebnf::Grammar;
use crate::talk::language::{Command, Locale, MOST_WORDS};

/// What the loops that are under way may still count while they end.
const STEPS_TO_GIVE_UP: u64 = 20_000;
/// Each leaves many readings open, and is said over and over.
const REFRAINS: [&str; 8] = [
    "go to the junction and stop, then",
    "take a turning and stop there, then",
    "go to the piano and stop, go to the clock and stop,",
    "take the corridor between the junction and the corner,",
    "follow the blue corridor past the statue, you will see a piano on your left.",
    "find the fountain. turn so that the clock is behind you.",
    "go straight on, turn left,",
    "go past the piano, past the clock,",
];

fn buildings() -> [World; 6] {
    [clinic(), ragged(1), ragged(2), ring(), lattice(), twin_ways()]
}

fn repeated(refrain: &str, words: usize) -> String {
    format!("{refrain} ").repeat(words / (refrain.split(' ').count() + 1))
}

fn sentences(world: &World, random: &mut Rng) -> Vec<String> {
    let grammar = Grammar::of(Locale::english());
    let names: Vec<&str> = world.names().map(|names| names[0].as_str()).collect();
    let mut sentences: Vec<String> = REFRAINS.iter().map(|refrain| repeated(refrain, random.usize(20..80))).collect();
    for rule in ["route", "description"].repeat(15) {
        let sentence = grammar.made_up(rule, &names, &["blue", "marble"], random);
        let mut words: Vec<&str> = sentence.split(' ').collect();
        random.shuffle(&mut words);
        sentences.extend([words.join(" "), sentence]);
    }
    sentences
}

/// Each stop of each reading, and the steps that it took. None if the sentence is no route.
fn searched(world: &World, from: Pose, command: &Command, steps: u64) -> Option<(Result<Vec<Stop>, Failure>, u64)> {
    let (world, chair) = (Metered::within(world, steps), Chair::default());
    let found = match command {
        Command::Route(crd) => paid_for(&world, from, |world, at| read_closely(world, &chair, at, &crd.steps())),
        Command::Described(said) => paid_for(&world, from, |world, at| read_as_description(world, &chair, at, said)),
        _ => return None,
    };
    let stops = found.map(|ranking| ranking.readings.into_iter().flat_map(|reading| reading.stops).collect());
    Some((stops, world.budget.used()))
}

#[test]
fn a_search_gives_its_whole_answer_or_none_and_ends_soon_after_its_budget() {
    const AMPLE: u64 = 1_000_000;
    let (mut random, mut cut_short) = (Rng::with_seed(11), 0);
    for world in buildings() {
        let language = language_of(Locale::english(), Some(&world));
        for sentence in sentences(&world, &mut random) {
            let (from, command) = (random_pose(&world, &mut random), language.understand(&sentence).command);
            let Some((whole, needed)) = searched(&world, from, &command, AMPLE) else { continue };
            assert!(needed <= AMPLE + STEPS_TO_GIVE_UP, "{needed} steps for {sentence:?} from {from}");
            if needed <= AMPLE {
                assert_eq!(searched(&world, from, &command, needed), Some((whole, needed)), "{sentence}");
            }
            for steps in
                (needed > 0).then(|| [random.u64(..needed.min(AMPLE)), needed.min(AMPLE) - 1]).into_iter().flatten()
            {
                let (found, used) = searched(&world, from, &command, steps).unwrap();
                assert_eq!(found, Err(Failure::OverBudget), "{sentence}");
                assert!(used <= steps + STEPS_TO_GIVE_UP, "{used} of {steps} steps for {sentence:?} from {from}");
                cut_short += 1;
            }
        }
    }
    assert!(cut_short > 400, "{cut_short}");
}

#[test]
fn a_sentence_that_overdraws_the_budget_is_refused() {
    let (world, from) = (lattice(), Pose::from_degrees(12.0, 12.0, 0.0));
    let language = language_of(Locale::english(), Some(&world));
    let interpreter = Interpreter { world: &world, chair: Chair::default(), language: &language };
    let mut overdrawn = 0;
    for refrain in REFRAINS {
        let utterance = language.understand(&repeated(refrain, MOST_WORDS));
        let Some((_, used)) = searched(&world, from, &utterance.command, MOST_STEPS) else { continue };
        assert!(used <= MOST_STEPS + STEPS_TO_GIVE_UP, "{used} steps for {refrain:?}");
        if used > MOST_STEPS {
            let response = interpreter.respond(from, &utterance);
            assert_eq!((response.outcome, response.goal()), (Outcome::Refuse, None), "{refrain}");
            overdrawn += 1;
        }
    }
    assert!(overdrawn > 0);
}

#[test]
fn the_way_between_any_two_places_is_told_well_within_the_budget() {
    let (mut random, mut told) = (Rng::with_seed(12), 0);
    for world in buildings() {
        for _ in 0..150 {
            let [from, to] = [(); 2].map(|()| random_pose(&world, &mut random));
            let Some(stop) = Stop::at(to).approached_from(&world, from) else { continue };
            let world = Metered::within(&world, MOST_STEPS / 4);
            let steps = read_back::way_to(&world, from, &stop);
            assert!(!world.budget.is_overdrawn() && steps.len() <= 2 * stop.spots.len() + 3, "{from} to {to}");
            told += 1;
        }
    }
    assert!(told > 700, "{told}");
}

#[test]
fn of_two_ways_on_one_heading_either_can_be_told() {
    let (world, from) = (twin_ways(), Pose::from_degrees(-5.0, 0.0, 0.0));
    for (to, side) in [(Pose::from_degrees(3.0, 6.0, 90.0), "left"), (Pose::from_degrees(5.5, -6.0, -90.0), "right")] {
        let stop = Stop::at(to).approached_from(&world, from).unwrap();
        let steps: Vec<String> = describe(&world, from, &stop).iter().map(Step::to_string).collect();
        assert!(
            steps.len() <= 4 && steps.iter().any(|step| step.contains("corridor") && step.contains(side)),
            "{steps:?}"
        );
    }
}

/// A budget lives only as long as its search, so none of these holds one.
const _: () = {
    const fn crosses_threads<T: Send + Sync>() {}
    crosses_threads::<(World, Ranking, Failure)>();
};
