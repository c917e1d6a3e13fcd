//! `sayway replay`: shows a recorded ride, feeds it to a fresh session, and holds each motor command against the
//! recorded one.
//!
//! Invariant: a recording is shown whole even if this build would have driven differently.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use mcap::MessageStream;
use serde_json::{Value, json};

use crate::base::{CYCLE, Senses, Twist};
use crate::io::storage::{Settings, check_format, load_world, read_bytes};
use crate::io::terminal;
use crate::map::locate;
use crate::map::world::World;
use crate::runtime::recording::folder::recordings;
use crate::runtime::recording::messages::{Cycle, FORMAT, Given, Start, Sweep, Talk, Topic, build, digest};
use crate::safety::MotorCommand;
use crate::session::{Rig, Session, rounded};

const MOST_MEGABYTES: u64 = 4000;

#[derive(clap::Args)]
pub struct Options {
    /// An MCAP file, or a folder for its newest
    pub recording: PathBuf,
    /// The map as it was then [default: where it was then]
    #[arg(long, value_name = "FILE")]
    pub map: Option<PathBuf>,
    /// Print every pose and command, as JSON lines
    #[arg(long)]
    pub json: bool,
}

#[derive(Default)]
struct Recorded {
    senses: Senses,
    command: Twist,
}

impl Rig for Recorded {
    fn sense(&mut self, _: f64) -> Senses {
        std::mem::take(&mut self.senses)
    }

    fn send(&mut self, command: MotorCommand) {
        self.command = command.twist();
    }
}

pub fn run(options: &Options) -> Result<()> {
    let path = match &options.recording {
        folder if folder.is_dir() => recordings(folder)?
            .into_values()
            .next_back()
            .with_context(|| format!("{}: it holds no recording", folder.display()))?,
        file => file.clone(),
    };
    replay_file(&read_bytes(&path, MOST_MEGABYTES)?, options).with_context(|| path.display().to_string())
}

fn map_of(start: &Start, given: Option<&Path>) -> Result<Option<World>> {
    let Some((recorded, its_digest)) = &start.header.map else { return Ok(None) };
    let path = given.unwrap_or(recorded);
    let world = load_world(path).context("its map cannot be read (`--map` gives a copy)")?;
    ensure!(digest(&world) == *its_digest, "{} is not the map as it was then; give that with `--map`", path.display());
    Ok(Some(world))
}

fn replay_file(bytes: &[u8], options: &Options) -> Result<()> {
    let mut messages = MessageStream::new_with_options(bytes, mcap::read::Options::IgnoreEndMagic.into())?;
    let first =
        messages.next().and_then(Result::ok).filter(|message| message.channel.topic.parse() == Ok(Topic::Start));
    let start: Value = serde_json::from_slice(&first.context("not a Sayway recording")?.data).context("message 1")?;
    check_format(start["format"].as_u64(), FORMAT)?;
    let start: Start = serde_json::from_value(start).context("message 1")?;
    let (is_own, then, mut now) = (start.header.build == build(), start.header.version.clone(), start.checkpoint.now());
    let map = match map_of(&start, options.map.as_deref()) {
        Err(error) if is_own => return Err(error),
        map => map,
    };
    let mut rerun = match &map {
        Ok(map) => Ok(session_of(start, map.as_ref())?),
        Err(error) => Err(format!("{error:#}")),
    };
    let (mut sweep, mut cycles, mut moving, began): (Option<Sweep>, u64, u64, f64) = (None, 0, 0, now);
    for (message, number) in messages.zip(2..) {
        let Ok(message) =
            message.inspect_err(|error| tracing::warn!("the recording is cut off at message {number}: {error}"))
        else {
            break;
        };
        let place = || format!("message {number}");
        match (message.channel.topic.parse(), &mut rerun) {
            (Ok(Topic::Input), Ok(session)) => {
                let Given { presses, input } = serde_json::from_slice(&message.data).with_context(place)?;
                session.button.press_until(presses);
                session.give(input);
            }
            (Ok(Topic::Scan), Ok(_)) => sweep = Some(serde_json::from_slice(&message.data).with_context(place)?),
            (Ok(Topic::Cycle), session) => {
                let cycle: Cycle = serde_json::from_slice(&message.data).with_context(place)?;
                now = rounded(began + cycles as f64 * CYCLE, 2);
                let line = json!({"t": now, "pose": cycle.pose(), "command": cycle.command});
                options.json.then(|| terminal::json(&line)).transpose()?;
                let today = session.as_mut().map_or(cycle.command, |session| step(session, &cycle, sweep.take()));
                if today != cycle.command {
                    let (was, version) = (cycle.command, env!("CARGO_PKG_VERSION"));
                    rerun = Err(format!(
                        "at {now:.2} s the command is {today:?} in version {version}, but was {was:?} in version {then}"
                    ));
                }
                (cycles, moving) = (cycles + 1, moving + u64::from(cycle.command != [0.0; 2]));
            }
            (Ok(Topic::Talk), _) => {
                let Talk { speaker, text } = serde_json::from_slice(&message.data).with_context(place)?;
                match options.json {
                    true => terminal::json(&json!({"t": now, speaker: text})),
                    false => terminal::line(&format!("{now:8.2} {speaker}: {text}")),
                }?
            }
            _ => {}
        }
    }
    let difference = rerun.err();
    ensure!(!is_own || difference.is_none(), "{}", difference.unwrap_or_default());
    match difference {
        _ if options.json => terminal::json(&json!({"commands": cycles, "moving": moving, "difference": difference})),
        None => terminal::line(&format!("All {cycles} commands are as recorded; {moving} of them move the chair.")),
        Some(difference) => terminal::line(&format!(
            "Of {cycles} commands, {moving} move the chair. Another build recorded them, and they do not replay: {difference}."
        )),
    }
}

fn session_of(Start { header, checkpoint }: Start, map: Option<&World>) -> Result<Session<'_, Recorded>> {
    let mut settings = Settings::default();
    (settings.chair, settings.hearing.answer_window) = (header.chair, header.answer_window);
    (settings.head, settings.lidars[0].ahead) = (header.head, 0.0);
    settings.check().context("message 1")?;
    let map = map.map(|map| (map, checkpoint.lessons.clone()));
    let mut session = Session::new(map, locate::Start::Unknown, settings.preferences(), Recorded::default());
    session.confirms_itself = header.confirms_itself;
    session.resume(checkpoint);
    Ok(session)
}

/// Gives the command.
fn step(session: &mut Session<Recorded>, cycle: &Cycle, sweep: Option<Sweep>) -> [f64; 2] {
    session.button.press_until(cycle.presses);
    (session.rig.senses, session.unfinished) = (cycle.senses(sweep), Some(cycle.unfinished));
    session.cycle(cycle.audio);
    [session.rig.command.forward, session.rig.command.turn]
}
