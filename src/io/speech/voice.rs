//! The chair's voice, through speech-dispatcher. It speaks on its own thread, so it never delays driving.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::Result;

use super::chimes;
use super::speaker::{PULSE, Speaker};
use crate::talk::dialogue::Chime;
use crate::talk::language::{Lexicon, plain_words};

/// Between two tries of a voice that has failed.
const RETRY: Duration = Duration::from_secs(2);
/// Goes all the way to the sound card like any reply, and is not heard.
const SILENT_TEXT: &str = " , ";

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
    has_failed: AtomicBool,
    has_spoken: AtomicBool,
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

    /// A voice that is muted has not. One that has failed is tried again by itself.
    pub fn has_failed(&self) -> bool {
        self.talking.0.has_failed.load(SeqCst) || self.speaker.as_ref().is_some_and(|(_, thread)| thread.is_finished())
    }

    pub fn has_spoken(&self) -> bool {
        self.talking.0.has_spoken.load(SeqCst)
    }

    pub fn say(&self, text: &str, lexicon: &Lexicon) {
        if let Some((sender, _)) = self.speaker.as_ref().filter(|_| !self.has_failed()) {
            self.talking.0.unsaid.fetch_add(1, SeqCst);
            if sender.send(Sound::Words(speakable(text, lexicon), self.talking.0.hushes.load(SeqCst))).is_err() {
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
fn speakable(text: &str, lexicon: &Lexicon) -> String {
    let is_safe = |word: &&str| !plain_words(word).iter().any(|word| lexicon.is_stop_word(word));
    let text = text.replace(|letter: char| letter.is_control() || "<>&[]".contains(letter), " ");
    text.split_whitespace().filter(is_safe).collect::<Vec<_>>().join(" ")
}

fn play_all(sounds: &Receiver<Sound>, shared: &Shared) {
    let (mut speaker, mut tried_at) = (Speaker::default(), Instant::now());
    let note = |result: Result<()>| match (shared.has_failed.swap(result.is_err(), SeqCst), result) {
        (false, Err(error)) => tracing::warn!("no sound ({error}); replies are shown as text only"),
        (true, Ok(())) => tracing::info!("the voice works again"),
        _ => {}
    };
    loop {
        let sound = sounds.recv_timeout(PULSE);
        let has_failed = shared.has_failed.load(SeqCst);
        match sound {
            Ok(Sound::Words(text, hushes)) => {
                let is_hushed = || shared.hushes.load(SeqCst) != hushes;
                if !has_failed && !is_hushed() {
                    note(speaker.speak(&text, is_hushed).inspect(|()| shared.has_spoken.store(true, SeqCst)));
                }
                shared.unsaid.fetch_sub(1, SeqCst);
            }
            // The reply says the same, so a chime that cannot play is no fault.
            Ok(Sound::Chime(chime)) => _ = chimes::play(chime),
            Err(RecvTimeoutError::Timeout) if !has_failed => note(speaker.take_pulse()),
            Err(RecvTimeoutError::Timeout) if tried_at.elapsed() > RETRY => {
                note(speaker.speak(SILENT_TEXT, || false));
                tried_at = Instant::now();
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
    }
}

pub fn check_voice(text: &str) -> Result<()> {
    Speaker::default().speak(text, || false)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::talk::language::Locale;

    #[test]
    fn stop_words_and_markup_are_never_spoken() {
        let text = "Go to the bus STOP, <b>wait</b> \"whoa\" waiting room.";
        assert_eq!(speakable(text, &Locale::english().lexicon), "Go to the bus b /b waiting room.");
    }
}
