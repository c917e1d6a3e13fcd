//! Where the speech model and its runtime are kept.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

pub struct ModelFiles {
    pub folder: PathBuf,
    pub encoder: PathBuf,
    pub decoder: PathBuf,
    pub tokenizer: PathBuf,
    pub runtime: PathBuf,
}

impl ModelFiles {
    /// In `folder`, or else in the user's data folder. They need not be there yet.
    pub fn at(folder: Option<&Path>) -> Result<Self> {
        let default = || Some(dirs::data_dir()?.join("sayway").join("moonshine-tiny-en"));
        let folder =
            folder.map(Path::to_owned).or_else(default).context("there is no home folder; give `--model DIR`")?;
        let folder = std::path::absolute(&folder).unwrap_or(folder);
        Ok(Self {
            encoder: folder.join("encoder_model.ort"),
            decoder: folder.join("decoder_model_merged.ort"),
            tokenizer: folder.join("tokenizer.bin"),
            runtime: folder.join("libonnxruntime.so"),
            folder,
        })
    }

    pub fn find(folder: Option<&Path>) -> Result<Self> {
        let files = Self::at(folder)?;
        let all = [&files.encoder, &files.decoder, &files.tokenizer, &files.runtime];
        if let Some(missing) = all.into_iter().find(|path| !path.is_file()) {
            bail!("{}: the speech model is missing; run `sayway setup`, or give `--model DIR`", missing.display());
        }
        Ok(files)
    }
}
