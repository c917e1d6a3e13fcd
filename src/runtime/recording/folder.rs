//! The numbered MCAP files of one folder, kept within a size by dropping the oldest.

use std::collections::{BTreeMap, VecDeque};
use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use mcap::records::MessageHeader;
use mcap::{WriteOptions, Writer};
use serde_json::Value;
use strum::IntoEnumIterator;

use super::messages::Topic;

/// The bytes that MCAP adds to each message, and to each file.
const MESSAGE_FRAMING: u64 = 31;
const FILE_FRAMING: u64 = 8000;

/// Files are numbered, not dated: a small computer may not know the time.
pub fn recordings(folder: &Path) -> Result<BTreeMap<u64, PathBuf>> {
    let number =
        |path: &Path| path.file_name()?.to_str()?.strip_prefix("ride-")?.strip_suffix(".mcap")?.parse::<u32>().ok();
    let paths =
        std::fs::read_dir(folder).with_context(|| folder.display().to_string())?.flatten().map(|entry| entry.path());
    Ok(paths.filter_map(|path| Some((number(&path)?.into(), path))).collect())
}

#[derive(Default)]
pub struct Folder {
    pub path: PathBuf,
    most_bytes: u64,
    /// The earlier files with their sizes, the oldest first.
    earlier: VecDeque<(PathBuf, u64)>,
    /// With a channel for each topic.
    open: Option<(Writer<BufWriter<File>>, Vec<u16>)>,
    pub written: u64,
    /// The open file, until something happens in it. A parked chair must not push the last ride out.
    pub uneventful: Option<PathBuf>,
}

impl Folder {
    pub fn new(path: &Path, most_bytes: u64) -> Result<Self> {
        std::fs::create_dir_all(path).with_context(|| path.display().to_string())?;
        Ok(Self { path: path.to_owned(), most_bytes, ..Self::default() })
    }

    /// Messages are not gathered into chunks, so a power cut costs only the last moment.
    pub fn begin_file(&mut self) -> Result<()> {
        self.finish_file()?;
        _ = self.uneventful.take().map(std::fs::remove_file);
        let earlier = recordings(&self.path)?;
        let name = format!("ride-{:06}.mcap", earlier.keys().next_back().map_or(1, |last| last + 1));
        self.earlier =
            earlier.into_values().filter_map(|path| Some((path.clone(), path.metadata().ok()?.len()))).collect();
        let file = BufWriter::new(File::create_new(self.uneventful.insert(self.path.join(name)))?);
        let mut writer = WriteOptions::new().use_chunks(false).library("sayway").create(file)?;
        let channel = |topic: Topic| {
            let (name, schema) = topic.schema();
            let schema = writer.add_schema(name, "jsonschema", schema.to_string().as_bytes())?;
            writer.add_channel(schema, topic.into(), "json", &BTreeMap::new())
        };
        let channels = Topic::iter().map(channel).collect::<Result<_, _>>()?;
        (self.open, self.written) = (Some((writer, channels)), FILE_FRAMING);
        Ok(())
    }

    /// A file that fills the folder by itself is ended, and nothing more is written until the next begins.
    pub fn write(&mut self, topic: Topic, nanoseconds: u64, message: &Value) -> Result<()> {
        let Some((writer, channels)) = &mut self.open else { return Ok(()) };
        let bytes = serde_json::to_vec(message)?;
        self.written += bytes.len() as u64 + MESSAGE_FRAMING;
        while self.written + self.earlier.iter().map(|(_, size)| size).sum::<u64>() > self.most_bytes {
            let Some((oldest, _)) = self.earlier.pop_front() else {
                tracing::warn!("the flight recorder is full; it goes on when the chair has rested");
                return self.finish_file();
            };
            _ = std::fs::remove_file(oldest);
        }
        let header = MessageHeader {
            channel_id: channels[topic as usize],
            sequence: 0,
            log_time: nanoseconds,
            publish_time: nanoseconds,
        };
        Ok(writer.write_to_known_channel(&header, &bytes)?)
    }

    pub fn flush(&mut self) -> Result<()> {
        Ok(self.open.iter_mut().try_for_each(|(writer, _)| writer.flush())?)
    }

    pub fn finish_file(&mut self) -> Result<()> {
        if let Some((mut writer, _)) = self.open.take() {
            writer.finish()?;
            writer.into_inner().into_inner()?.sync_all()?;
        }
        Ok(())
    }
}
