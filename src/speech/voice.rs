//! The chair's voice, through speech-dispatcher. It speaks on its own thread, so it never delays driving.

use std::sync::mpsc::{Sender, channel};
use std::thread::JoinHandle;
use std::time::Duration;

use tts::Tts;

/// No reply takes this long; a daemon that has hung must not keep the program alive.
const LONGEST_REPLY: Duration = Duration::from_secs(60);
/// Without a sound card the daemon takes the text and never begins.
const LONGEST_START: Duration = Duration::from_secs(4);

#[derive(Default)]
pub struct Voice {
    speaker: Option<(Sender<String>, JoinHandle<()>)>,
}

impl Voice {
    pub fn new(is_muted: bool) -> Self {
        if is_muted {
            return Self::default();
        }
        let (sender, texts) = channel::<String>();
        let thread = std::thread::spawn(move || {
            if let Err(error) = speak_all(texts) {
                eprintln!("sayway: no sound ({error}); replies are shown as text only");
            }
        });
        Self { speaker: Some((sender, thread)) }
    }

    pub fn say(&self, text: &str) {
        if let Some((sender, _)) = &self.speaker {
            _ = sender.send(text.to_owned());
        }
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

fn speak_all(texts: impl IntoIterator<Item = String>) -> anyhow::Result<()> {
    let mut tts = Tts::default().map_err(|_| anyhow::anyhow!("speech-dispatcher does not start"))?;
    let (ended, endings) = channel();
    let (cancelled, (began, beginnings)) = (ended.clone(), channel());
    // These run with the crate's locks held, so they may only send.
    tts.on_utterance_begin(Some(Box::new(move |_| _ = began.send(()))))?;
    tts.on_utterance_end(Some(Box::new(move |_| _ = ended.send(()))))?;
    tts.on_utterance_stop(Some(Box::new(move |_| _ = cancelled.send(()))))?;
    for text in texts {
        tts.speak(text, false)?;
        beginnings.recv_timeout(LONGEST_START).map_err(|_| anyhow::anyhow!("speech-dispatcher cannot play"))?;
        endings.recv_timeout(LONGEST_REPLY).map_err(|_| anyhow::anyhow!("speech-dispatcher does not answer"))?;
    }
    Ok(())
}
