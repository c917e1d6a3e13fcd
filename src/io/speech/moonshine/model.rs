//! Moonshine tiny-en through ONNX Runtime: the encoder, and the decoder one token at a time for several texts.

use std::borrow::Cow;
use std::sync::{Mutex, PoisonError};

use anyhow::{Context, Result, anyhow};
use ort::environment::Environment;
use ort::session::{Session, SessionInputValue};
use ort::value::{DynValue, Tensor};

use super::files::ModelFiles;
use super::tokenizer::{START, TokenId, Tokenizer};
use crate::io::speech::audio::RATE;
use crate::io::storage::read_bytes;

const LAYERS: usize = 6;
const HEADS: usize = 8;
const HEAD_SIZE: usize = 36;
pub const FEATURES: usize = HEADS * HEAD_SIZE;
/// The model ends a word more readily when a little silence follows it.
const TRAILING_SILENCE: usize = RATE / 10;
const MOST_TOKENIZER_MEGABYTES: u64 = 8;
/// Audio is scaled to the first peak. What is fainter than the second gets no more gain.
const WANTED_PEAK: f32 = 0.5;
const FAINTEST_PEAK: f32 = 1e-4;
/// Logits this far below the greatest are left out of the softmax's sum.
const LOGIT_SPREAD: f32 = 16.0;

pub struct Model {
    encoder: Session,
    decoder: Session,
    pub tokenizer: Tokenizer,
}

pub struct Encoded {
    features: DynValue,
    mask: Tensor<i64>,
    /// The length of the audio.
    pub samples: usize,
}

impl Encoded {
    /// `FEATURES` numbers for every 24 ms.
    pub fn features(&self) -> Result<&[f32]> {
        Ok(self.features.try_extract_tensor::<f32>()?.1)
    }
}

/// Several texts being decoded side by side, one a row, from the same audio.
pub struct Decoding<'a> {
    encoded: &'a Encoded,
    /// Attention keys and values by name: those of the audio, shared by all rows, and those of the rows' tokens.
    of_audio: Vec<(String, DynValue)>,
    of_tokens: Vec<(String, DynValue)>,
    /// For each row, the log probability of every token that may come next.
    pub next: Vec<Vec<f32>>,
}

impl Model {
    pub fn load(files: &ModelFiles) -> Result<Self> {
        let named = |path: &std::path::Path| format!("{}: damaged; run `sayway setup` again", path.display());
        // A process can have only one, and every model shares it.
        static ENVIRONMENT: Mutex<Option<Environment>> = Mutex::new(None);
        let mut shared = ENVIRONMENT.lock().unwrap_or_else(PoisonError::into_inner);
        let environment = match &mut *shared {
            Some(environment) => environment,
            none => none.insert(
                ort::init_from(&files.runtime).with_context(|| named(&files.runtime))?.with_telemetry(false).build()?,
            ),
        };
        let session = |path| -> Result<Session> {
            let mut builder =
                Session::builder(environment)?.with_intra_threads(1).map_err(|error| anyhow!("{error}"))?;
            Ok(builder.commit_from_file(path)?)
        };
        let encoder = session(&files.encoder).with_context(|| named(&files.encoder))?;
        let decoder = session(&files.decoder).with_context(|| named(&files.decoder))?;
        let pieces = read_bytes(&files.tokenizer, MOST_TOKENIZER_MEGABYTES)?;
        Ok(Self { encoder, decoder, tokenizer: Tokenizer::parse(&pieces).with_context(|| named(&files.tokenizer))? })
    }

    /// Brings the audio to one loudness first.
    pub fn encode(&mut self, audio: &[f32]) -> Result<Encoded> {
        let gain = WANTED_PEAK / audio.iter().fold(FAINTEST_PEAK, |most, sample| most.max(sample.abs()));
        let mut samples: Vec<f32> = audio.iter().map(|sample| sample * gain).collect();
        samples.resize(samples.len() + TRAILING_SILENCE, 0.0);
        let shape = [1, samples.len()];
        let mask = Tensor::from_array((shape, vec![1_i64; samples.len()]))?;
        let inputs = ort::inputs!["input_values" => Tensor::from_array((shape, samples))?, "attention_mask" => &mask];
        let features = self.encoder.run(inputs)?.remove("last_hidden_state").context("the encoder gave no features")?;
        Ok(Encoded { features, mask, samples: audio.len() })
    }

    /// One row, before its first token.
    pub fn begin<'a>(&mut self, encoded: &'a Encoded) -> Result<Decoding<'a>> {
        let empty = |part: &str| -> Result<Vec<_>> {
            let slots = (0..LAYERS).flat_map(|layer| ["key", "value"].map(|kind| format!("{layer}.{part}.{kind}")));
            let tensor = || Tensor::<f32>::new(self.decoder.allocator(), [0, HEADS, 1, HEAD_SIZE]);
            slots.map(|slot| Ok((slot, tensor()?.into_dyn()))).collect()
        };
        let mut decoding =
            Decoding { encoded, of_audio: empty("encoder")?, of_tokens: empty("decoder")?, next: Vec::new() };
        self.step(&mut decoding, vec![START as i64])?;
        Ok(decoding)
    }

    /// Makes the new rows: each is an old row with one more token.
    pub fn advance(&mut self, decoding: &mut Decoding, rows: &[(usize, TokenId)]) -> Result<()> {
        for (_, value) in &mut decoding.of_tokens {
            let (shape, old) = value.try_extract_tensor::<f32>()?;
            let size = old.len() / shape[0] as usize;
            let new: Vec<f32> = rows.iter().flat_map(|&(row, _)| &old[row * size..][..size]).copied().collect();
            *value = Tensor::from_array(([rows.len(), HEADS, size / FEATURES, HEAD_SIZE], new))?.into_dyn();
        }
        self.step(decoding, rows.iter().map(|&(_, token)| token as i64).collect())
    }

    fn step(&mut self, decoding: &mut Decoding, tokens: Vec<i64>) -> Result<()> {
        let (is_first, rows) = (decoding.next.is_empty(), tokens.len());
        let mut inputs: Vec<(Cow<str>, SessionInputValue)> = ort::inputs![
            "input_ids" => Tensor::from_array(([rows, 1], tokens))?,
            "encoder_hidden_states" => &decoding.encoded.features,
            "encoder_attention_mask" => &decoding.encoded.mask,
            "use_cache_branch" => Tensor::from_array(([1], vec![!is_first]))?,
        ];
        let cache = decoding.of_audio.iter().chain(&decoding.of_tokens);
        inputs.extend(cache.map(|(slot, value)| (format!("past_key_values.{slot}").into(), value.into())));
        let mut outputs = self.decoder.run(inputs)?;
        // The keys and values of the audio come from the first step alone.
        for (slot, value) in decoding.of_audio.iter_mut().filter(|_| is_first).chain(&mut decoding.of_tokens) {
            *value = outputs.remove(format!("present.{slot}")).context("the decoder gave no cache")?;
        }
        let logits = outputs["logits"].try_extract_tensor::<f32>()?.1;
        decoding.next = logits.chunks(logits.len() / rows).map(log_softmax).collect();
        Ok(())
    }
}

fn log_softmax(logits: &[f32]) -> Vec<f32> {
    let most = logits.iter().copied().fold(f32::MIN, f32::max);
    let total: f32 =
        logits.iter().filter(|&&logit| logit > most - LOGIT_SPREAD).map(|logit| (logit - most).exp()).sum();
    let offset = most + total.ln();
    logits.iter().map(|logit| logit - offset).collect()
}

/// The likeliest token and its log probability.
pub fn likeliest(next: &[f32]) -> (TokenId, f32) {
    next.iter().copied().enumerate().fold((0, f32::MIN), |best, token| if token.1 > best.1 { token } else { best })
}
