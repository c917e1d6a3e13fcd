//! `sayway drive` and `sayway demo`: feeds a session from a script, the keyboard or the microphone.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::sync::mpsc::{Receiver, Sender, TryRecvError, channel};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::json;

use super::arguments::{Cue, Ride};
use super::output;
use super::picture::Picture;
use super::session::{Input, Session};
use crate::dialogue::{Interpreter, Phrase};
use crate::geometry::Pose;
use crate::language::Language;
use crate::sim::Simulator;
use crate::speech::{Ear, Microphone, ModelFiles, Moonshine, Recording, Voice};
use crate::storage::{DEMO_MAP, Settings, load_world};
use crate::world::World;

pub fn demo(ride: &Ride, settings: &Settings) -> Result<()> {
    // In the rider's own room, facing the door.
    drive(Path::new(DEMO_MAP), Pose::from_degrees(3.5, 13.4, -90.0), ride, settings)
}

pub fn drive(map: &Path, from: Pose, ride: &Ride, settings: &Settings) -> Result<()> {
    let world = load_world(map)?;
    let check_fit = |option: &str, pose: Pose| {
        let fits = world.field.outline_clearance(&settings.chair, pose, 0.1) > 0.0;
        ensure!(
            fits,
            "{option} {pose}: there the chair is inside a wall, in unknown space or off the map {}",
            map.display()
        );
        Ok(())
    };
    check_fit("--from", from)?;
    for cue in &ride.script.0 {
        if let Cue::To(goal) = cue {
            check_fit("--to", *goal)?;
        }
    }
    ride.picture.as_deref().map(output::check_picture_name).transpose()?;
    let is_scripted = !ride.script.0.is_empty();
    let inputs = if is_scripted { script(ride)? } else { live(ride)? };
    let mut log = Log::new(ride)?;
    if !is_scripted {
        log.reply(0.0, &Phrase::Ready.text())?;
    }
    let language = Language::new(world.names());
    let interpreter = Interpreter { world: &world, chair: settings.chair, language: &language };
    let mut session = Session::new(interpreter, Simulator::new(&world.field, settings.chair, from), ride.yes);
    let (began, mut failure) = (Instant::now(), None);
    loop {
        let now = session.now();
        for reply in session.cycle() {
            log.reply(now, &reply)?;
            log.draw(&world, settings, !is_scripted && session.is_idle())?;
        }
        log.pose(now, session.rig.true_pose())?;
        if !is_scripted || session.is_idle() {
            match inputs.try_recv() {
                Ok(Ok(input)) => {
                    log.input(now, &input)?;
                    session.give(input);
                }
                Ok(Err(error)) => {
                    session.give(Input::Deaf);
                    failure = Some(error);
                }
                Err(TryRecvError::Disconnected) if session.is_idle() => break,
                Err(_) => {}
            }
        }
        if !ride.fast {
            std::thread::sleep(Duration::from_secs_f64(session.now()).saturating_sub(began.elapsed()));
        }
    }
    log.draw(&world, settings, true)?;
    failure.map_or(Ok(()), Err)
}

/// Every recording is read before the chair moves, so that a bad one cannot end a ride halfway.
fn script(ride: &Ride) -> Result<Receiver<Result<Input>>> {
    let (sender, inputs) = channel();
    let mut model = None;
    for cue in ride.script.0.clone() {
        _ = sender.send(Ok(match cue {
            Cue::Say(text) => Input::Words(text),
            Cue::To(goal) => Input::Goal(goal),
            Cue::Audio(path) => {
                let recording = Recording::load(&path)?;
                let model = match &mut model {
                    Some(model) => model,
                    None => model.insert(Moonshine::load(&ModelFiles::find(ride.model.as_deref())?)?),
                };
                Input::Words(Ear::hear_all(model, &recording)?)
            }
        }));
    }
    Ok(inputs)
}

fn live(ride: &Ride) -> Result<Receiver<Result<Input>>> {
    let (sender, inputs) = channel();
    if ride.keyboard {
        std::thread::spawn(move || {
            std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(Ok(Input::Words(line))).ok())
        });
        return Ok(inputs);
    }
    let model = Moonshine::load(&ModelFiles::find(ride.model.as_deref())?)?;
    let microphone = Microphone::open().context("cannot open a microphone (use `--keyboard` to type instead)")?;
    std::thread::spawn(move || {
        if let Err(error) = listen(model, microphone, &sender) {
            _ = sender.send(Err(error.context("the microphone failed")));
        }
    });
    Ok(inputs)
}

fn listen(mut model: Moonshine, mut microphone: Microphone, sender: &Sender<Result<Input>>) -> Result<()> {
    let mut ear = Ear::new(&mut model, microphone.format)?;
    loop {
        for text in ear.push(&microphone.next_chunk()?)? {
            _ = sender.send(Ok(Input::Words(text)));
        }
    }
}

/// Everything that a ride puts out: the conversation, the voice, the trace and the picture.
struct Log<'a> {
    ride: &'a Ride,
    voice: Voice,
    trace: Option<BufWriter<File>>,
    track: Vec<Pose>,
    conversation: Vec<String>,
}

impl<'a> Log<'a> {
    fn new(ride: &'a Ride) -> Result<Self> {
        let trace = ride
            .trace
            .as_ref()
            .map(|path| File::create(path).with_context(|| path.display().to_string()))
            .transpose()?;
        Ok(Self {
            ride,
            voice: Voice::new(ride.mute),
            trace: trace.map(BufWriter::new),
            track: Vec::new(),
            conversation: Vec::new(),
        })
    }

    fn input(&mut self, now: f64, input: &Input) -> Result<()> {
        if let Input::Words(text) = input { self.line(now, "rider", text) } else { Ok(()) }
    }

    fn reply(&mut self, now: f64, text: &str) -> Result<()> {
        self.voice.say(text);
        self.line(now, "chair", text)
    }

    fn line(&mut self, now: f64, speaker: &str, text: &str) -> Result<()> {
        let line = format!("{speaker}: {text}");
        let printed = if self.ride.json {
            output::json(&json!({"t": hundredths(now), speaker: text}))
        } else {
            output::line(&line)
        };
        self.conversation.extend(self.ride.picture.is_some().then_some(line));
        printed
    }

    fn pose(&mut self, now: f64, pose: Pose) -> Result<()> {
        if self.ride.picture.is_some() && self.track.last() != Some(&pose) {
            self.track.push(pose);
        }
        let (Some(trace), Some(path)) = (&mut self.trace, &self.ride.trace) else { return Ok(()) };
        writeln!(trace, "{}", json!({"t": hundredths(now), "pose": pose}))
            .and_then(|()| trace.flush())
            .with_context(|| path.display().to_string())
    }

    fn draw(&self, world: &World, settings: &Settings, is_due: bool) -> Result<()> {
        let Some(path) = self.ride.picture.as_ref().filter(|_| is_due) else { return Ok(()) };
        output::write_picture(path, &Picture::new(world).with_ride(&settings.chair, &self.track, &self.conversation))
    }
}

fn hundredths(seconds: f64) -> f64 {
    (seconds * 100.0).round() / 100.0
}
