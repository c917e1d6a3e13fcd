//! `sayway replay`: feeds a recording to a fresh session, and holds each motor command against the recorded one.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use mcap::MessageStream;
use mcap::read::Options;
use serde_json::{Value, json};

use super::folder::recordings;
use super::messages::{Cycle, FORMAT, Given, Start, Sweep, Topic, digest};
use crate::app::arguments::Replay;
use crate::app::output;
use crate::app::session::Session;
use crate::devices::{Rig, Senses};
use crate::geometry::Twist;
use crate::locate;
use crate::safety::MotorCommand;
use crate::storage::{Settings, check_format, load_world, read_bytes};
use crate::world::World;

const MOST_MEGABYTES: u64 = 4000;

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

pub fn replay(options: &Replay) -> Result<()> {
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

fn replay_file(bytes: &[u8], options: &Replay) -> Result<()> {
    let mut messages = MessageStream::new_with_options(bytes, Options::IgnoreEndMagic.into())?;
    let first =
        messages.next().and_then(Result::ok).filter(|message| message.channel.topic.parse() == Ok(Topic::Start));
    let start: Value = serde_json::from_slice(&first.context("not a Sayway recording")?.data).context("message 1")?;
    check_format(start["format"].as_u64(), FORMAT)?;
    let start: Start = serde_json::from_value(start).context("message 1")?;
    let (map, mut settings) = (map_of(&start, options.map.as_deref())?, Settings::default());
    (settings.chair, settings.hearing.answer_window) = (start.header.chair, start.header.answer_window);
    (settings.head, settings.lidars[0].ahead) = (start.header.head, 0.0);
    settings.check().context("message 1")?;
    let map = map.as_ref().map(|map| (map, start.checkpoint.notebook()));
    let mut session = Session::new(map, locate::Start::Unknown, &settings, Recorded::default());
    session.confirms_itself = start.header.confirms_itself;
    session.resume(start.checkpoint);
    let (mut sweep, mut cycles, mut moving): (Option<Sweep>, u64, u64) = (None, 0, 0);
    for (message, number) in messages.zip(2..) {
        let Ok(message) =
            message.inspect_err(|error| eprintln!("sayway: the recording is cut off at message {number}: {error}"))
        else {
            break;
        };
        let place = || format!("message {number}");
        match message.channel.topic.parse() {
            Ok(Topic::Input) => {
                let Given { presses, input } = serde_json::from_slice(&message.data).with_context(place)?;
                session.button.press_until(presses);
                session.give(input);
            }
            Ok(Topic::Scan) => sweep = Some(serde_json::from_slice(&message.data).with_context(place)?),
            Ok(Topic::Cycle) => {
                let cycle: Cycle = serde_json::from_slice(&message.data).with_context(place)?;
                let (now, command) = step(&mut session, &cycle, sweep.take(), options.json)?;
                if command != cycle.command {
                    let (then, today) = (&start.header.version, env!("CARGO_PKG_VERSION"));
                    bail!(
                        "at {now:.2} s the command is {command:?} in version {today}, but was {:?} in version {then}",
                        cycle.command
                    );
                }
                (cycles, moving) = (cycles + 1, moving + u64::from(command != [0.0; 2]));
            }
            _ => {}
        }
    }
    match options.json {
        true => output::json(&json!({"commands": cycles, "moving": moving})),
        false => output::line(&format!("All {cycles} commands are as recorded; {moving} of them move the chair.")),
    }
}

fn step(
    session: &mut Session<Recorded>,
    cycle: &Cycle,
    sweep: Option<Sweep>,
    is_json: bool,
) -> Result<(f64, [f64; 2])> {
    session.button.press_until(cycle.presses);
    session.rig.senses = cycle.senses(sweep);
    let (now, told) = (session.now(), session.cycle(cycle.audio));
    let (t, command) = ((now * 100.0).round() / 100.0, [session.rig.command.forward, session.rig.command.turn]);
    for (speaker, text) in told.iter().filter_map(|effect| effect.line()) {
        if is_json {
            output::json(&json!({"t": t, speaker: text}))
        } else {
            output::line(&format!("{t:8.2} {speaker}: {text}"))
        }?;
    }
    is_json.then(|| output::json(&json!({"t": t, "pose": session.pose(), "command": command}))).transpose()?;
    Ok((now, command))
}
