//! `sayway soak`: random simulated trips among people, moved furniture and failing devices, for as many kilometres as
//! it takes to trust the driving.

mod mischief;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use mischief::{Failure, furniture};
use serde::Serialize;

use crate::base::{CYCLE, Chair, Point, Pose, bearing, distance, nearest_on_segment};
use crate::io::storage::{Notebook, Settings, load_world};
use crate::io::terminal;
use crate::map::locate::Start;
use crate::map::world::World;
use crate::runtime::options::MOST_PEOPLE;
use crate::session::{Audio, Input, Session, rounded};
use crate::sim::{Disc, PERSON_RADIUS, Simulator, position_on, random_place, walk};
use crate::talk::dialogue::Effect;
use crate::talk::language::{Heard, Phrase};

/// Someone who has been in the lidar's sight for this many seconds should have been avoided.
const WARNING: f64 = 1.5;
/// Seconds at a standstill in the middle of a ride, with nothing said.
const SILENCE: f64 = 20.0;
const LONGEST_TRIP: f64 = 1200.0;
/// The memory may grow by this factor and these megabytes.
const MOST_GROWTH: f64 = 1.1;
const SPARE_MEGABYTES: f64 = 5.0;
/// The soak gives up after so many trips with no arrival.
const HOPELESS_TRIPS: u32 = 200;
/// A chair that has lost its place gets so many cycles to find it.
const SEEKING_CYCLES: u32 = 400;
/// Metres: from the goal, for an arrival; to spare round a start or a goal; and the range of the lidar's watch on people.
const ARRIVED: f64 = 0.15;
const ELBOW_ROOM: f64 = 0.1;
const WATCHED: f64 = 8.0;
/// Furniture within so many metres of the chair has not gone.
const IN_THE_WAY: f64 = 0.3;
/// Metres a second below which the chair runs into nobody.
const ROLLING: f64 = 0.1;
const WALK_SECONDS: f64 = 120.0;
const TRIES_FOR_A_POSE: u32 = 10_000;

#[derive(clap::Args)]
pub struct Options {
    /// A ROS map's YAML file, a route graph's JSON file, or `demo`
    #[arg(long, value_name = "FILE", default_value = "demo")]
    map: PathBuf,
    /// How far to drive
    #[arg(long, default_value_t = 100.0)]
    km: f64,
    /// How many people walk about, up to 200
    #[arg(long, default_value_t = 4, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=MOST_PEOPLE))]
    people: usize,
    /// The same seed gives the same trips
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Default, Serialize)]
struct Tally {
    kilometres: f64,
    hours: f64,
    trips: u32,
    arrived: u32,
    /// These ended with a reason: no path, or blocked for good.
    given_up: u32,
    /// How often the rider was asked whether something out of sight had gone. They look, and answer truly.
    asked_if_gone: u32,
    /// How often each reply, up to its first full stop, was the last of a trip with no fault.
    endings: BTreeMap<String, u32>,
    /// How often the chair lost its place, and its largest error while it was sure, in metres.
    lost: u32,
    worst_error: f64,
    /// How often it did not find its place again at rest, and was told it.
    stayed_lost: u32,
    /// Faults that were made to happen under way, and those through which the chair was driven on.
    faults: u32,
    driven_on: u32,
    touched_walls: u32,
    touched_furniture: u32,
    ran_into_people: u32,
    /// People who walked into a chair that stood or moved away, and ones who came out of hiding into its way.
    walked_into: u32,
    stepped_out: u32,
    silent_stalls: u32,
    /// After a tenth of the way, and at the end.
    megabytes: [f64; 2],
}

pub fn run(options: &Options, settings: &Settings) -> Result<()> {
    ensure!((0.001..=10_000.0).contains(&options.km), "--km is {}; it should be from 0.001 to 10,000", options.km);
    let (world, chair, mut random) = (load_world(&options.map)?, settings.chair, Rng::with_seed(options.seed));
    let start = roomy_pose(&world, &chair, &mut random, &options.map)?;
    let simulator = super::drive::simulator((&options.map, &world), start, None, settings)?;
    let mut session = Session::new(
        Some((&world, Notebook::of(&options.map)?)),
        Start::Known(start),
        settings.preferences(),
        simulator,
    );
    session.confirms_itself = true;
    session.cycle(Audio::default());
    let mut tally = Tally::default();
    while tally.kilometres < options.km {
        ensure!(
            tally.trips < HOPELESS_TRIPS || tally.arrived > 0,
            "{}: the chair gets nowhere from {start}",
            options.map.display()
        );
        for _ in 0..SEEKING_CYCLES {
            if session.pose().is_none() {
                session.cycle(Audio::default());
            }
        }
        if session.pose().is_none() {
            tally.stayed_lost += 1;
            session.resume(session.checkpoint(Start::Known(session.rig.true_pose())));
            session.cycle(Audio::default());
        }
        let goal = roomy_pose(&world, &chair, &mut random, &options.map)?;
        session.rig.things = furniture(&world, [session.rig.true_pose().position, goal.position], &mut random);
        session.give(Input::Goal(goal));
        trip(&mut session, &world, settings, options.people, &mut random, &mut tally);
        tally.arrived += u32::from(distance(session.rig.true_pose().position, goal.position) < ARRIVED);
        tally.trips += 1;
        tally.megabytes =
            [if tally.kilometres < options.km / 10.0 { megabytes() } else { tally.megabytes[0] }, megabytes()];
    }
    (tally.kilometres, tally.hours) = (rounded(tally.kilometres, 2), rounded(session.now() / 3600.0, 2));
    terminal::json(&serde_json::to_value(&tally)?)?;
    ensure!(tally.touched_walls + tally.touched_furniture + tally.ran_into_people == 0, "the chair caused a collision");
    ensure!(tally.driven_on == 0, "the chair was driven on through a fault");
    ensure!(tally.silent_stalls == 0, "the chair stalled in silence");
    ensure!(
        tally.megabytes[0] == 0.0 || tally.megabytes[1] <= MOST_GROWTH * tally.megabytes[0] + SPARE_MEGABYTES,
        "the memory grew"
    );
    Ok(())
}

fn trip(
    session: &mut Session<Simulator>,
    world: &World,
    settings: &Settings,
    people: usize,
    random: &mut Rng,
    tally: &mut Tally,
) {
    let (began, mut active_at, mut was_touching) = (session.now(), session.now(), [false; 2]);
    let (mut failure, mut last_reply) = (Failure::perhaps(began, random), String::new());
    let (chair, replies) = (&settings.chair, &settings.locale().replies);
    // For each person: since when the lidar has seen them, and whether they touch the chair.
    let mut watch = vec![(began, true); people];
    session.rig.crowd.walks.resize(people, Vec::new());
    while (!session.is_idle() || session.rig.fault.is_some()) && session.now() - began < LONGEST_TRIP {
        let (now, before) = (session.now(), session.rig.true_pose());
        for (person, seen) in session.rig.crowd.walks.iter_mut().zip(&mut watch) {
            if position_on(person, now + CYCLE).is_none() {
                (*person, *seen) = (walk(world, now - CYCLE, now + WALK_SECONDS, random), (now, true));
            }
        }
        failure.iter_mut().for_each(|failure| failure.strike(&mut session.rig, now));
        let told = session.cycle(Audio::default());
        let (pose, twist) = (session.rig.true_pose(), session.rig.true_twist());
        let has_said = |phrase| told.contains(&Effect::Say(replies.text(phrase)));
        tally.lost += u32::from(has_said(Phrase::Unsure));
        let remembered = replies.text(Phrase::Remembered);
        if told.iter().filter_map(Effect::line).any(|(_, reply)| reply.starts_with(&remembered)) {
            let is_at_hand = |thing: &Disc| chair.gap(pose.to_local(thing.middle)) < thing.radius + IN_THE_WAY;
            let is_there = session.rig.things.iter().any(is_at_hand);
            let answer = replies.text(if is_there { Phrase::RiderDeclines } else { Phrase::RiderAgrees });
            session.give(Input::Heard(Heard::typed(&answer), session.button.presses()));
            tally.asked_if_gone += 1;
        }
        let error = session.pose().map_or(0.0, |believed| distance(believed.position, pose.position));
        tally.worst_error = tally.worst_error.max(rounded(error, 3));
        tally.given_up += u32::from(has_said(Phrase::GaveUp) || has_said(Phrase::NoPath));
        told.iter()
            .filter_map(Effect::line)
            .for_each(|(_, reply)| reply.split('.').next().unwrap_or(reply).clone_into(&mut last_reply));
        tally.kilometres += distance(before.position, pose.position) / 1000.0;
        let is_silent_stall = now - active_at > SILENCE;
        active_at = if told.is_empty() && twist.is_still() && !is_silent_stall { active_at } else { now };
        let is_touching = [
            world.field.outline_clearance(chair, pose, ELBOW_ROOM) <= 0.0,
            session.rig.things.iter().any(|thing| chair.gap(pose.to_local(thing.middle)) < thing.radius),
        ];
        tally.silent_stalls += u32::from(is_silent_stall);
        tally.touched_walls += u32::from(is_touching[0] && !was_touching[0]);
        tally.touched_furniture += u32::from(is_touching[1] && !was_touching[1]);
        was_touching = is_touching;
        let everyone: Vec<Point> = session.rig.crowd.at(now).collect();
        for (person, (seen_since, touches)) in session.rig.crowd.walks.iter().zip(&mut watch) {
            let Some(position) = position_on(person, now) else { continue };
            let eye = session.rig.lidars[0].eye(pose).position;
            let is_masked = session.rig.lidars[0].is_masked(bearing(eye, position) - pose.heading);
            if distance(eye, position) < WATCHED && (is_masked || is_hidden(world, &everyone, eye, position)) {
                *seen_since = now;
            }
            let local = pose.to_local(position);
            let did_touch = std::mem::replace(touches, chair.gap(local) < PERSON_RADIUS);
            let moves_toward =
                twist.forward.abs() > ROLLING && twist.forward * (local.x - (chair.nose - chair.tail) / 2.0) > 0.0;
            match (*touches && !did_touch, moves_toward) {
                (false, _) => {}
                (true, false) => tally.walked_into += 1,
                (true, true) if now - *seen_since < WARNING => tally.stepped_out += 1,
                (true, true) => {
                    tracing::warn!("at {now:.1} s and {pose} the chair ran into someone, at {:.2} m/s", twist.forward);
                    tally.ran_into_people += 1;
                }
            }
        }
    }
    tally.silent_stalls += u32::from(!session.is_idle());
    if let Some(failure @ Failure { began: Some(began), .. }) = &failure {
        tally.faults += 1;
        if failure.was_driven_on() {
            tracing::warn!("from {began:.1} s the chair was driven on with the fault {:?}", failure.fault);
            tally.driven_on += 1;
        }
    } else {
        *tally.endings.entry(last_reply).or_default() += 1;
    }
}

fn is_hidden(world: &World, everyone: &[Point], eye: Point, person: Point) -> bool {
    let is_between = |&other: &Point| {
        distance(eye, other) < distance(eye, person)
            && distance(other, nearest_on_segment(other, eye, person)) < PERSON_RADIUS
    };
    everyone.iter().any(is_between) || !world.walls().is_clear_between(eye, person, 0.0)
}

/// A pose on the route graph with room to turn on the spot.
fn roomy_pose(world: &World, chair: &Chair, random: &mut Rng, map: &Path) -> Result<Pose> {
    let tries = if world.graph.node_count() > 0 { TRIES_FOR_A_POSE } else { 0 };
    let mut poses =
        (0..tries).map(|_| Pose::new(world.graph[random_place(world, random)].position, random.f64() * 7.0));
    let found = poses.find(|pose| world.field.clearance(pose.position) > chair.spin_radius() + ELBOW_ROOM);
    found.with_context(|| format!("{}: there is no room to turn the chair anywhere", map.display()))
}

/// The memory that the process holds; 0 where the system does not say.
fn megabytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes =
        status.lines().find_map(|line| line.strip_prefix("VmRSS:")?.split_whitespace().next()?.parse::<f64>().ok());
    rounded(kilobytes.unwrap_or(0.0) / 1024.0, 1)
}
