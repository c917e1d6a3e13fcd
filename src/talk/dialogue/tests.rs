use fastrand::Rng;

use super::response::Response;
use super::*;
use crate::base::{Chair, Pose, distance};
use crate::io::storage::load_world;
use crate::map::world::{SpotKind, World};
use crate::talk::language::Locale;
use crate::talk::language::ebnf::Grammar;
use crate::talk::resolve::describe;

fn map(name: &str) -> World {
    load_world(format!("{}/maps/{name}", env!("CARGO_MANIFEST_DIR")).as_ref()).unwrap()
}

fn respond(interpreter: &Interpreter, from: Pose, text: &str) -> Response {
    interpreter.respond(from, &interpreter.language.understand(text))
}

/// In a room, or on a corridor's line and facing along it.
fn random_start(world: &World, random: &mut Rng) -> Pose {
    let spots: Vec<_> = world.topology.spots().collect();
    let mut poses = std::iter::repeat_with(|| {
        let spot = spots[random.usize(..spots.len())];
        let way = random.choice(world.topology.ways(spot).collect::<Vec<_>>())?;
        Some(Pose::new(world.topology[spot].position, way.heading + random.f64() * 0.4 - 0.2))
    });
    poses
        .find_map(|pose| pose.filter(|&pose| world.field.outline_clearance(&Chair::default(), pose, 0.2) > 0.1))
        .unwrap()
}

#[test]
fn the_way_that_the_chair_describes_leads_to_the_same_goal() {
    let (grammar, mut random, mut checked, mut misses) =
        (Grammar::of(Locale::english()), Rng::with_seed(7), 0, Vec::new());
    for name in ["ward.yaml", "clinic.yaml", "school.yaml", "hotel.yaml", "office.yaml", "flat.yaml", "gallery.json"] {
        let world = map(name);
        let language = &language_of(Locale::english(), Some(&world));
        let interpreter = Interpreter { world: &world, chair: Chair::default(), language };
        let names: Vec<&str> = world.names().map(|names| names[0].as_str()).collect();
        for round in 0..300 {
            let from = random_start(&world, &mut random);
            let wish = if round % 2 == 0 {
                format!("go to {}", names[random.usize(..names.len())])
            } else {
                grammar.sentence(&names, &mut random)
            };
            let response = respond(&interpreter, from, &wish);
            let Some([stop]) = response.plan().map(|plan| plan.stops()) else { continue };
            let told = interpreter.words().steps(&describe(&world, from, stop));
            let room = |pose: Pose| {
                world.spot_at(pose.position).filter(|&spot| matches!(world.topology[spot].kind, SpotKind::Room(_)))
            };
            let is_same = |goal: Pose| {
                room(goal) == room(stop.pose)
                    && (room(goal).is_some() || distance(goal.position, stop.pose.position) < 2.0)
            };
            let again = respond(&interpreter, from, &told);
            checked += 1;
            if !is_same(again.goal().unwrap_or(from)) {
                misses.push(format!(
                    "{name} {from} {wish:?} to {}\n   {told}\n   {:?} {}",
                    stop.pose,
                    again.goal().map(|goal| goal.to_string()),
                    again.reply
                ));
            }
        }
    }
    // From a start at a corridor's very end, a door beside the chair can be taken for one in the corridor behind.
    assert!(checked > 1000 && misses.len() <= 1, "{} of {checked}:\n{}", misses.len(), misses.join("\n"));
}

#[test]
fn each_mismatch_has_its_own_reply() {
    let world = map("ward.yaml");
    let interpreter =
        Interpreter { world: &world, chair: Chair::default(), language: &language_of(Locale::english(), Some(&world)) };
    let (corridor, bedroom) = (Pose::from_degrees(1.8, 10.1, 0.0), Pose::from_degrees(3.5, 13.4, -90.0));
    for (from, said, reply) in [
        (corridor, "go past the copier room and turn left", "I do not know a place called \"copier room\"."),
        (
            corridor,
            "pass the lift and the water cooler and take the next door on the left",
            "The water cooler comes before the lift. Do you mean: go to the day room?",
        ),
        (
            bedroom,
            "leave the room, turn left and go past the lift to the kitchen",
            "The kitchen comes before the lift. Do you mean: go to the kitchen?",
        ),
        (
            corridor,
            "pass the lift on your left and take the next door on the left",
            "The lift will be on your right. Do you mean: go to the day room?",
        ),
        (
            corridor,
            "face the lift and go to the first junction, passing the water cooler on your right",
            "The water cooler will be on your left. Do you mean: go as far as the first junction?",
        ),
        (
            bedroom,
            "leave the kitchen and turn left",
            "We are not in the kitchen. We are in my room. Do you mean: leave the room, turn left?",
        ),
        (corridor, "take the ninth door on the left", "There are only six doors on the left."),
        (corridor, "stop at the fourth junction", "There are only two junctions ahead."),
    ] {
        let response = respond(&interpreter, from, said);
        assert_eq!(response.reply, reply, "{said}");
        assert_ne!(response.outcome, Outcome::Go, "{said}");
    }
}
