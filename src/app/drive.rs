//! `sayway drive` and `sayway demo`: checks the options, and puts a run together.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::arguments::{Cue, Ride};
use super::ending::Ending;
use super::log::Log;
use super::recording::{Header, Recorder};
use super::run::Run;
use super::session::Session;
use super::vehicle::{PoseKeeper, Vehicle};
use crate::devices::{Hardware, Wiring};
use crate::dialogue::{Effect, Phrase};
use crate::geometry::Pose;
use crate::locate::Start;
use crate::safety::StopButton;
use crate::sim::Simulator;
use crate::storage::{DEMO_MAP, Notebook, Settings, data_folder, load_crowd, load_world};
use crate::world::World;

/// Where a run takes place.
pub struct Setting<'a> {
    pub map: Option<&'a Path>,
    /// What the simulated chair is really in, if not the map.
    pub world: Option<&'a Path>,
    pub from: Option<Pose>,
    pub wiring: Option<Wiring>,
}

pub fn demo(ride: &Ride, settings: &Settings) -> Result<()> {
    // In the rider's own room, facing the door.
    let from = Some(Pose::from_degrees(3.5, 13.4, -90.0));
    drive(&Setting { map: Some(Path::new(DEMO_MAP)), world: None, from, wiring: None }, ride, settings)
}

pub fn check_fit(option: &str, pose: Pose, (path, world): (&Path, &World), settings: &Settings) -> Result<()> {
    ensure!(
        world.field.outline_clearance(&settings.chair, pose, 0.1) > 0.0,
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
    let mut simulator = Simulator::new(world.1.walls(), from);
    (simulator.lidars, simulator.crowd) =
        (settings.lidars.clone(), crowd.map(load_crowd).transpose()?.unwrap_or_default());
    Ok(simulator)
}

pub fn drive(setting: &Setting, ride: &Ride, settings: &Settings) -> Result<()> {
    let (map, other) = (setting.map.map(load_world).transpose()?, setting.world.map(load_world).transpose()?);
    let map = setting.map.zip(map.as_ref());
    let world = setting.world.zip(other.as_ref()).or(map);
    for cue in &ride.script.0 {
        if let Cue::To(goal) = cue {
            check_fit(
                "--to",
                *goal,
                map.and(world).with_context(|| format!("--to {goal}: a goal needs `--map`"))?,
                settings,
            )?;
        }
    }
    let (notebook, button) = (setting.map.map(Notebook::of).transpose()?, StopButton::default());
    let (mut log, ending) = (Log::new(ride, world.map(|(_, world)| world), settings.chair)?, Ending::watch(&button)?);
    let (vehicle, (keeper, remembered)) = match &setting.wiring {
        Some(wiring) => {
            ensure!(
                !ride.fast && ride.crowd.is_none(),
                "`--fast` and `--crowd` are for the simulator, and this chair is real: {}",
                wiring.chair
            );
            setting.from.zip(map).map(|(from, map)| check_fit("--from", from, map, settings)).transpose()?;
            (Vehicle::Real(real(wiring, &button, &ending, &mut log)?), setting.map.map(PoseKeeper::new).unzip())
        }
        None => {
            let world = world.context("give `--map` or `--world` for the simulator, or `--chair` and `--lidar`")?;
            let from = setting.from.context("the simulated chair needs `--from`")?;
            (Vehicle::Simulated(Box::new(simulator(world, from, ride.crowd.as_deref(), settings)?)), (None, None))
        }
    };
    let start = setting.from.map(Start::Known).or(remembered).unwrap_or(Start::Unknown);
    let mut session = Session::new(map.map(|(_, map)| map).zip(notebook), start, settings, vehicle);
    (session.confirms_itself, session.button) = (ride.yes, button);
    let recorder = recorder(setting, ride, settings, map)?;
    recorder.as_ref().map(|recorder| recorder.begin(&mut session, start)).transpose()?;
    Run::new(session, log, &ending, recorder, keeper).until_done(ride, settings)
}

fn real(wiring: &Wiring, button: &StopButton, ending: &Ending, log: &mut Log) -> Result<Hardware> {
    let hardware = Hardware::open(wiring, button.clone())?;
    ending.guard(hardware.closer());
    if wiring.lacks_a_stop_switch() {
        eprintln!(
            "sayway: WARNING: a CR2 ignores its joystick while Sayway drives, and no stop switch is set up. \
             Fit one and give `--stop-switch PORT`; for a Model CR, give `--chair whill-cr:PORT`"
        );
        log.tell(0.0, &Effect::Say(Phrase::NoSwitch.text()))?;
    }
    Ok(hardware)
}

/// A real chair is always recorded, unless the settings say no or there is nowhere to write.
fn recorder(
    setting: &Setting,
    ride: &Ride,
    settings: &Settings,
    map: Option<(&Path, &World)>,
) -> Result<Option<Recorder>> {
    let megabytes = settings.devices.recorder_megabytes;
    let open = |folder: &Path| Recorder::new(folder, megabytes, Header::new(map, settings, ride.yes));
    ensure!(
        megabytes > 0 || ride.record.is_none(),
        "--record: the settings turn the recorder off, as `recorder_megabytes` is 0"
    );
    let recorder = match &ride.record {
        Some(folder) => Some(open(folder)?),
        None if setting.wiring.is_none() || megabytes == 0 => None,
        None => open(&data_folder().join("recordings"))
            .inspect_err(|error| eprintln!("sayway: nothing is recorded: {error:#}"))
            .ok(),
    };
    ensure!(recorder.is_some() || !ride.record_audio, "`--record-audio` needs a recording; give `--record DIR`");
    Ok(recorder)
}
