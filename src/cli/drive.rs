//! `sayway drive` and `sayway demo`: checks the options, and puts a run together.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::base::{Errands, Pose};
use crate::io::devices::{Hardware, Wiring};
use crate::io::storage::{ChangeBook, DEMO_MAP, Notebook, Settings, data_folder, load_crowd, load_world};
use crate::map::locate::Start;
use crate::map::world::World;
use crate::runtime::change_keeper::ChangeKeeper;
use crate::runtime::equipment::Equipment;
use crate::runtime::options::{Cue, DeviceOptions, Ride};
use crate::runtime::recording::{Header, Recorder};
use crate::runtime::run::Run;
use crate::runtime::vehicle::{PoseKeeper, Vehicle, Wheels};
use crate::runtime::worker::while_working;
use crate::session::Session;
use crate::sim::{Simulator, Stroller};
use crate::talk::dialogue::language_of;

/// In the rider's own room, facing the door.
const DEMO_START: [f64; 3] = [3.5, 13.4, -90.0];
/// Places of the route graph for each person in the demo, so that a small flat is not crowded, and the most people.
const PLACES_EACH: usize = 60;
const MOST_IN_THE_DEMO: usize = 8;

#[derive(clap::Args)]
pub struct Options {
    /// A ROS map's YAML file, a route graph's JSON file, or `demo`. Without one the chair drives by what its lidar shows
    #[arg(long, value_name = "FILE")]
    map: Option<PathBuf>,
    /// Drive the simulated chair in this building [default: the map, unless a real chair is named]
    #[arg(long, value_name = "FILE", conflicts_with = "DeviceOptions")]
    world: Option<PathBuf>,
    /// Where the chair starts: x,y,heading in metres and degrees. A real chair can find that out
    #[arg(long, value_name = "POSE", allow_hyphen_values = true)]
    from: Option<Pose>,
    #[command(flatten)]
    devices: DeviceOptions,
    #[command(flatten)]
    ride: Ride,
}

/// Where a run takes place.
struct Venue<'a> {
    map: Option<&'a Path>,
    /// What the simulated chair is really in, if not the map.
    world: Option<&'a Path>,
    from: Option<Pose>,
    wiring: Option<Wiring>,
    /// Unless it is scripted, the demo has a screen and people.
    is_demo: bool,
}

pub fn demo(ride: &Ride, settings: &Settings) -> Result<()> {
    let from = DEMO_START.try_into().ok();
    drive(&Venue { map: Some(Path::new(DEMO_MAP)), world: None, from, wiring: None, is_demo: true }, ride, settings)
}

/// The building with its confirmed changes, and with no speck where the chair starts. None if that is as it is given.
fn as_it_stands(world: Option<(&Path, &World)>, from: Option<Pose>, settings: &Settings) -> Result<Option<World>> {
    let Some((path, given)) = world else { return Ok(None) };
    let changed = ChangeBook::of(path)?.applied_to(given);
    Ok(from.and_then(|from| changed.as_ref().unwrap_or(given).without_specks_under(&settings.chair, from)).or(changed))
}

fn check_fit(option: &str, pose: Pose, (path, world): (&Path, &World), settings: &Settings) -> Result<()> {
    ensure!(
        world.field.fits(&settings.chair, pose),
        "{option} {pose}: there the chair is inside a wall, in a keep-out zone or unknown space, or off the map {}",
        path.display()
    );
    Ok(())
}

pub fn simulator<'a>(
    world: (&Path, &'a World),
    from: Pose,
    crowd: Option<&Path>,
    settings: &Settings,
) -> Result<Simulator<'a>> {
    check_fit("--from", from, world, settings)?;
    let mut simulator = Simulator::of(world.1.walls(), from, &settings.chair);
    (simulator.lidars, simulator.crowd) =
        (settings.lidars.clone(), crowd.map(load_crowd).transpose()?.unwrap_or_default());
    Ok(simulator)
}

pub fn run(Options { map, world, from, devices, ride }: &Options, settings: &Settings) -> Result<()> {
    let wiring = if world.is_some() { None } else { devices.wiring(settings)? };
    drive(&Venue { map: map.as_deref(), world: world.as_deref(), from: *from, wiring, is_demo: false }, ride, settings)
}

fn drive(venue: &Venue, ride: &Ride, settings: &Settings) -> Result<()> {
    let (mut path, other) = (venue.map.map(Path::to_owned), venue.world.map(load_world).transpose()?);
    let mut map = venue.map.map(load_world).transpose()?;
    check(venue, ride, venue.map.zip(map.as_ref()), venue.world.zip(other.as_ref()), settings)?;
    let mut wearables = Hardware::wear(ride.wearables(settings)?)?;
    let (mut equipment, mut hardware) = Equipment::open(ride, venue.wiring.as_ref(), venue.is_demo, settings)?;
    let (mut from, mut start, mut bearings) = (venue.from, venue.from.map(Start::Known), None);
    loop {
        let on_map = path.as_deref().zip(map.as_ref());
        let world = venue.world.zip(other.as_ref()).or(on_map);
        let standing = as_it_stands(world.filter(|_| hardware.is_none()), from, settings)?;
        let world = world.map(|(path, world)| (path, standing.as_ref().unwrap_or(world)));
        let (wheels, (keeper, remembered)) = match (&mut hardware, world.zip(from)) {
            (Some(hardware), _) => (Wheels::Real(hardware), path.as_deref().map(PoseKeeper::new).unzip()),
            (None, Some((world, from))) => {
                (Wheels::Simulated(Box::new(peopled(world, from, venue.is_demo, ride, settings)?)), (None, None))
            }
            (None, None) => bail!("there is no place for the simulated chair"),
        };
        let (first, notebook) =
            (start.or(remembered).unwrap_or(Start::Unknown), path.as_deref().map(Notebook::of).transpose()?);
        let mut session = Session::new(
            map.as_ref().zip(notebook),
            first,
            settings.preferences(),
            Vehicle { wheels, wearables: wearables.as_mut() },
        );
        (session.confirms_itself, session.button) = (ride.yes, equipment.button.clone());
        let changes = on_map.map(|map| ChangeKeeper::new(map, ride.script.0.is_empty())).transpose()?;
        changes.iter().for_each(|changes| session.recall_changes(changes.settled()));
        bearings.take().into_iter().for_each(|bearings| session.adopt(bearings));
        let recorder = recorder(venue, ride, settings, on_map)?;
        recorder.as_ref().map(|recorder| recorder.begin(&mut session, first)).transpose()?;
        let (worker, jobs) = std::sync::mpsc::channel();
        // A fast simulation does not wait for another thread, so it would not be repeatable with one.
        session.errands = Errands::run_by((!ride.fast).then_some(worker));
        let run = Run {
            session,
            equipment: &mut equipment,
            recorder,
            keeper,
            changes,
            map: path.as_deref(),
            world: world.map(|(_, world)| world),
            ride,
            settings,
            schedule: Default::default(),
        };
        let Some(moved) = while_working(jobs, || run.until_done())? else { return Ok(()) };
        let new = load_world(&moved.map)?;
        (from, start) = (moved.true_pose, moved.position.map(Start::Known).or(moved.believed.map(Start::Remembered)));
        // Where the simulated building is the map itself, the chair moves house with it.
        if hardware.is_none() && other.is_none() {
            let standing = as_it_stands(Some((&moved.map, &new)), from, settings)?;
            let standing = standing.as_ref().unwrap_or(&new);
            from = moved
                .position
                .or(from.filter(|&pose| standing.field.fits(&settings.chair, pose)))
                .or_else(|| standing.roomiest());
            start = from.map(Start::Known);
        }
        (path, map, bearings) = (Some(moved.map), Some(new), Some(moved.bearings));
    }
}

fn check(
    venue: &Venue,
    ride: &Ride,
    map: Option<(&Path, &World)>,
    other: Option<(&Path, &World)>,
    settings: &Settings,
) -> Result<()> {
    let standing = as_it_stands(other.or(map), venue.from, settings)?;
    let world = other.or(map).map(|(path, given)| (path, standing.as_ref().unwrap_or(given)));
    if venue.wiring.is_none() {
        ensure!(world.is_some(), "give `--map` or `--world` for the simulator, or `--chair` and `--lidar`");
        ensure!(venue.from.is_some(), "the simulated chair needs `--from`");
    }
    if venue.wiring.is_some() && ride.script.0.is_empty() && !ride.keyboard {
        // A chair that could not hear "stop" is not switched on.
        ride.ear.open(&language_of(settings.locale(), map.map(|(_, map)| map)), settings)?;
    }
    venue.from.zip(world).map(|(from, world)| check_fit("--from", from, world, settings)).transpose()?;
    ensure!(ride.picture.is_none() || world.is_some(), "`--picture` needs `--map`");
    for cue in &ride.script.0 {
        if let Cue::To(goal) = cue {
            let world = map.and(world).with_context(|| format!("--to {goal}: a goal needs `--map`"))?;
            check_fit("--to", *goal, world, settings)?;
        }
    }
    Ok(())
}

fn peopled<'a>(
    world: (&Path, &'a World),
    from: Pose,
    is_demo: bool,
    ride: &Ride,
    settings: &Settings,
) -> Result<Simulator<'a>> {
    let (mut simulator, mut random) =
        (simulator(world, from, ride.crowd.as_deref(), settings)?, fastrand::Rng::with_seed(3));
    let usual = if is_demo && ride.script.0.is_empty() && ride.crowd.is_none() {
        (world.1.graph.node_count() / PLACES_EACH).min(MOST_IN_THE_DEMO)
    } else {
        0
    };
    let people = ride.people.unwrap_or(usual).min(world.1.graph.node_count());
    simulator.strollers = (0..people).map(|_| Stroller::new(world.1, &mut random)).collect();
    Ok(simulator)
}

/// A real chair is always recorded, unless the settings say no or there is nowhere to write.
fn recorder(venue: &Venue, ride: &Ride, settings: &Settings, map: Option<(&Path, &World)>) -> Result<Option<Recorder>> {
    let megabytes = settings.devices.recorder_megabytes;
    let open = |folder: &Path| Recorder::new(folder, megabytes, Header::new(map, settings, ride.yes));
    ensure!(
        megabytes > 0 || ride.record.is_none(),
        "--record: the settings turn the recorder off, as `recorder_megabytes` is 0"
    );
    let recorder = match &ride.record {
        Some(folder) => Some(open(folder)?),
        None if venue.wiring.is_none() || megabytes == 0 => None,
        None => open(&data_folder().join("recordings"))
            .inspect_err(|error| tracing::warn!("nothing is recorded: {error:#}"))
            .ok(),
    };
    ensure!(recorder.is_some() || !ride.record_audio, "`--record-audio` needs a recording; give `--record DIR`");
    Ok(recorder)
}
