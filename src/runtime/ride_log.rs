//! Everything that a ride puts out: the conversation, the voice, the trace and the picture.

use std::fs::File;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::json;

use super::options::Ride;
use crate::base::Pose;
use crate::io::picture::Picture;
use crate::io::speech::Voice;
use crate::io::storage::Settings;
use crate::io::terminal;
use crate::map::world::World;
use crate::session::rounded;
use crate::talk::dialogue::Effect;
use crate::talk::language::Phrase;

pub struct RideLog<'a> {
    pub voice: Voice,
    ride: &'a Ride,
    /// Seconds that were spent on earlier maps.
    pub earlier: f64,
    settings: &'a Settings,
    trace: Option<File>,
    track: Vec<Pose>,
    conversation: Vec<String>,
}

pub fn create_trace(path: Option<&Path>) -> Result<Option<File>> {
    path.map(|path| File::create(path).with_context(|| path.display().to_string())).transpose()
}

impl<'a> RideLog<'a> {
    pub fn new(ride: &'a Ride, settings: &'a Settings) -> Result<Self> {
        ride.picture.as_deref().map(terminal::check_picture_name).transpose()?;
        let (trace, voice) = (create_trace(ride.trace.as_deref())?, Voice::new(ride.mute));
        Ok(Self { voice, ride, earlier: 0.0, settings, trace, track: Vec::new(), conversation: Vec::new() })
    }

    pub fn say(&mut self, now: f64, phrase: Phrase, slots: &[(&str, &str)]) -> Result<()> {
        self.tell(now, &Effect::Say(self.settings.locale().replies.with(phrase, slots)))
    }

    pub fn tell(&mut self, now: f64, effect: &Effect) -> Result<()> {
        match effect {
            Effect::Say(text) => self.voice.say(text, &self.settings.locale().lexicon),
            Effect::Chime(chime) => {
                self.voice.chime(*chime);
                if self.ride.json {
                    return terminal::json(&json!({"t": rounded(self.earlier + now, 2), "chime": chime}));
                }
            }
            Effect::Hush => self.voice.hush(),
            _ => {}
        }
        effect.line().map_or(Ok(()), |(speaker, text)| self.line(now, speaker, text))
    }

    fn line(&mut self, now: f64, speaker: &str, text: &str) -> Result<()> {
        let line = format!("{speaker}: {text}");
        let printed = if self.ride.json {
            terminal::json(&json!({"t": rounded(self.earlier + now, 2), speaker: text}))
        } else {
            terminal::line(&line)
        };
        self.conversation.extend(self.ride.picture.is_some().then_some(line));
        printed
    }

    pub fn pose(&mut self, now: f64, pose: Pose) -> Result<()> {
        if self.ride.picture.is_some() && self.track.last() != Some(&pose) {
            self.track.push(pose);
        }
        let (Some(trace), Some(path)) = (&mut self.trace, &self.ride.trace) else { return Ok(()) };
        let line = format!("{}\n", json!({"t": rounded(self.earlier + now, 2), "pose": pose}));
        trace.write_all(line.as_bytes()).with_context(|| path.display().to_string())
    }

    pub fn draw(&self, world: Option<&World>) -> Result<()> {
        let Some((path, world)) = self.ride.picture.as_ref().zip(world) else { return Ok(()) };
        let picture = Picture::new(world).with_ride(&self.settings.chair, &self.track, &self.conversation);
        terminal::write_picture(path, &picture)
    }
}
