//! Moonshine tiny-en through ONNX Runtime: the encoder, and the decoder one token at a time.

use std::borrow::Cow;

use anyhow::{Context, Result, anyhow};
use ort::session::{Session, SessionInputValue};
use ort::value::{DynValue, Tensor};

use super::tokenizer::{END, START, TokenId, Tokenizer};
use super::{ModelFiles, RATE};
use crate::storage::read_bytes;

const LAYERS: usize = 6;
const HEADS: usize = 8;
const HEAD_SIZE: usize = 36;
/// More than this means that the decoder has begun to repeat itself.
const TOKENS_A_SECOND: f64 = 6.5;

pub struct Moonshine {
    encoder: Session,
    decoder: Session,
    tokenizer: Tokenizer,
}

struct Encoded {
    features: DynValue,
    mask: Tensor<i64>,
}

/// Attention keys and values by input name; empty before the first step.
type Cache = Vec<(String, DynValue)>;

impl Moonshine {
    pub fn load(files: &ModelFiles) -> Result<Self> {
        let named = |path: &std::path::Path| format!("{}: damaged; run `sayway setup` again", path.display());
        let runtime = ort::init_from(&files.runtime).with_context(|| named(&files.runtime))?;
        let environment = runtime.with_telemetry(false).build()?;
        let session = |path| -> Result<Session> {
            let mut builder =
                Session::builder(&environment)?.with_intra_threads(1).map_err(|error| anyhow!("{error}"))?;
            Ok(builder.commit_from_file(path)?)
        };
        Ok(Self {
            encoder: session(&files.encoder).with_context(|| named(&files.encoder))?,
            decoder: session(&files.decoder).with_context(|| named(&files.decoder))?,
            tokenizer: Tokenizer::parse(&read_bytes(&files.tokenizer, 8)?).with_context(|| named(&files.tokenizer))?,
        })
    }

    pub fn transcribe(&mut self, audio: &[f32]) -> Result<String> {
        let encoded = self.encode(audio)?;
        let (mut tokens, mut cache) = (vec![START], Cache::new());
        while tokens.len() as f64 <= 3.0 + audio.len() as f64 / RATE as f64 * TOKENS_A_SECOND {
            let logits = self.step(&encoded, tokens[tokens.len() - 1], &mut cache)?;
            match (0..logits.len()).max_by(|&a, &b| logits[a].total_cmp(&logits[b])) {
                Some(END) | None => break,
                Some(token) => tokens.push(token),
            }
        }
        Ok(self.tokenizer.text(&tokens))
    }

    fn encode(&mut self, audio: &[f32]) -> Result<Encoded> {
        let shape = [1, audio.len()];
        let mask = Tensor::from_array((shape, vec![1_i64; audio.len()]))?;
        let inputs =
            ort::inputs!["input_values" => Tensor::from_array((shape, audio.to_vec()))?, "attention_mask" => &mask];
        let features = self.encoder.run(inputs)?.remove("last_hidden_state").context("the encoder gave no features")?;
        Ok(Encoded { features, mask })
    }

    fn step(&mut self, encoded: &Encoded, token: TokenId, cache: &mut Cache) -> Result<Vec<f32>> {
        let is_first = cache.is_empty();
        if is_first {
            for slot in (0..LAYERS).flat_map(|layer| {
                ["decoder.key", "decoder.value", "encoder.key", "encoder.value"].map(|part| format!("{layer}.{part}"))
            }) {
                cache.push((slot, Tensor::<f32>::new(self.decoder.allocator(), [0, HEADS, 1, HEAD_SIZE])?.into_dyn()));
            }
        }
        let mut inputs: Vec<(Cow<str>, SessionInputValue)> = ort::inputs![
            "input_ids" => Tensor::from_array(([1, 1], vec![token as i64]))?,
            "encoder_hidden_states" => &encoded.features,
            "encoder_attention_mask" => &encoded.mask,
            "use_cache_branch" => Tensor::from_array(([1], vec![!is_first]))?,
        ];
        inputs.extend(cache.iter().map(|(slot, value)| (format!("past_key_values.{slot}").into(), value.into())));
        let mut outputs = self.decoder.run(inputs)?;
        // The keys and values of the audio come from the first step alone.
        for (slot, value) in cache.iter_mut().filter(|(slot, _)| is_first || slot.contains("decoder")) {
            *value = outputs.remove(format!("present.{slot}")).context("the decoder gave no cache")?;
        }
        Ok(outputs["logits"].try_extract_tensor::<f32>()?.1.to_vec())
    }
}
