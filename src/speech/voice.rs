//! The chair's voice, through speech-dispatcher. It speaks on its own thread, so it never delays driving.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow, ensure};
use tts::Tts;

use super::chimes;
use crate::dialogue::Chime;
use crate::language::{Lexicon, plain_words};

/// No reply takes this long; a daemon that has hung must not keep the chair deaf.
const LONGEST_REPLY: Duration = Duration::from_secs(60);
/// Without a sound card the daemon takes the text and never begins.
const LONGEST_START: Duration = Duration::from_secs(4);
const POLL: Duration = Duration::from_millis(20);

enum Sound {
    /// With the number of hushes that came before it.
    Words(String, usize),
    Chime(Chime),
}

#[derive(Default)]
struct Shared {
    /// Replies queued or being spoken.
    unsaid: AtomicUsize,
    hushes: AtomicUsize,
}

/// Tells any thread whether the chair is talking.
#[derive(Clone, Default)]
pub struct Talking(Arc<Shared>);

impl Talking {
    pub fn now(&self) -> bool {
        self.0.unsaid.load(SeqCst) > 0
    }
}

#[derive(Default)]
pub struct Voice {
    speaker: Option<(Sender<Sound>, JoinHandle<()>)>,
    pub talking: Talking,
}

impl Voice {
    pub fn new(is_muted: bool) -> Self {
        let mut voice = Self::default();
        if !is_muted {
            let ((sender, sounds), shared) = (channel(), voice.talking.0.clone());
            voice.speaker = Some((sender, std::thread::spawn(move || play_all(&sounds, &shared))));
        }
        voice
    }

    pub fn say(&self, text: &str) {
        if let Some((sender, _)) = &self.speaker {
            self.talking.0.unsaid.fetch_add(1, SeqCst);
            if sender.send(Sound::Words(speakable(text), self.talking.0.hushes.load(SeqCst))).is_err() {
                self.talking.0.unsaid.store(0, SeqCst);
            }
        }
    }

    pub fn chime(&self, chime: Chime) {
        if let Some((sender, _)) = &self.speaker {
            _ = sender.send(Sound::Chime(chime));
        }
    }

    /// Breaks off, and drops what is still to be said.
    pub fn hush(&self) {
        self.talking.0.hushes.fetch_add(1, SeqCst);
    }
}

/// The last reply is spoken to its end.
impl Drop for Voice {
    fn drop(&mut self) {
        if let Some((sender, thread)) = self.speaker.take() {
            drop(sender);
            _ = thread.join();
        }
    }
}

/// Leaves out stop words, which a name or a repeated word may hold, and anything that reads as markup.
fn speakable(text: &str) -> String {
    let is_safe = |word: &&str| !plain_words(word).iter().any(|word| Lexicon::english().is_stop_word(word));
    let text = text.replace(|letter: char| letter.is_control() || "<>&[]".contains(letter), " ");
    text.split_whitespace().filter(is_safe).collect::<Vec<_>>().join(" ")
}

fn play_all(sounds: &Receiver<Sound>, shared: &Shared) {
    let complain = |error: anyhow::Error| eprintln!("sayway: no sound ({error}); replies are shown as text only");
    let mut speaker = Speaker::new().map_err(complain).ok();
    for sound in sounds {
        match (sound, &mut speaker) {
            (Sound::Words(text, hushes), working) => {
                let is_hushed = || shared.hushes.load(SeqCst) != hushes;
                if let Some(Err(error)) =
                    working.as_mut().filter(|_| !is_hushed()).map(|speaker| speaker.speak(&text, is_hushed))
                {
                    complain(error);
                    *working = None;
                }
                shared.unsaid.fetch_sub(1, SeqCst);
            }
            // The reply carries the same news, so a chime that cannot play is no fault.
            (Sound::Chime(chime), Some(_)) => _ = chimes::play(chime),
            (Sound::Chime(_), None) => {}
        }
    }
}

pub fn check_voice(text: &str) -> Result<()> {
    Speaker::new()?.speak(text, || false)
}

struct Speaker {
    tts: Tts,
    beginnings: Receiver<()>,
    endings: Receiver<()>,
}

impl Speaker {
    fn new() -> Result<Self> {
        let tts = Tts::default().map_err(|_| anyhow!("speech-dispatcher does not start"))?;
        let ((began, beginnings), (ended, endings)) = (channel(), channel());
        let cancelled = ended.clone();
        // These run with the crate's locks held, so they may only send.
        tts.on_utterance_begin(Some(Box::new(move |_| _ = began.send(()))))?;
        tts.on_utterance_end(Some(Box::new(move |_| _ = ended.send(()))))?;
        tts.on_utterance_stop(Some(Box::new(move |_| _ = cancelled.send(()))))?;
        Ok(Self { tts, beginnings, endings })
    }

    fn speak(&mut self, text: &str, is_hushed: impl Fn() -> bool) -> Result<()> {
        self.tts.speak(text, false)?;
        self.beginnings.recv_timeout(LONGEST_START).map_err(|_| anyhow!("speech-dispatcher cannot play"))?;
        let (began, mut is_broken_off) = (Instant::now(), false);
        while self.endings.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
            ensure!(began.elapsed() < LONGEST_REPLY, "speech-dispatcher does not answer");
            if is_hushed() && !std::mem::replace(&mut is_broken_off, true) {
                self.tts.stop()?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stop_words_and_markup_are_never_spoken() {
        assert_eq!(
            speakable("Go to the bus STOP, <b>wait</b> \"whoa\" waiting room."),
            "Go to the bus b /b waiting room."
        );
    }
}
