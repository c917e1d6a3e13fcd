//! A fuzz target for each parser.
//!
//! Any input may be refused. None may panic, hang or fill the memory, and what is accepted must be fit for use.

mod commands;
mod devices;
mod files;
mod screen;
mod words;

use std::path::{Path, PathBuf};

use sayway::internals::base::{ChairKind, LidarKind};
use sayway::internals::io::devices::HeadKind;

/// Each has a folder of the same name in `fuzz/seeds`.
pub fn target(name: &str) -> Option<fn(&[u8])> {
    Some(match name {
        "sentence" => words::sentence,
        "option" => words::option,
        "map-yaml" => files::map_yaml,
        "map-image" => files::map_image,
        "keep-out-mask" => files::keep_out_mask,
        "landmarks" => files::landmarks,
        "route-graph" => files::route_graph,
        "settings" => files::settings,
        "kept-files" => files::kept,
        "pairing" => screen::pairing,
        "tokenizer" => files::tokenizer,
        "crowd" => files::crowd,
        "wav" => files::wav,
        "recording" => commands::recording,
        "json-lines" => commands::json_lines,
        "eeg-table" => commands::eeg_table,
        "whill" => |bytes| devices::chair(ChairKind::Whill, bytes),
        "mcu" => |bytes| devices::chair(ChairKind::Mcu, bytes),
        "rplidar" => |bytes| devices::lidar(LidarKind::Rplidar, bytes),
        "ld06" => |bytes| devices::lidar(LidarKind::Ld06, bytes),
        "witmotion" => |bytes| devices::head(HeadKind::Witmotion, bytes),
        "bno085" => |bytes| devices::head(HeadKind::Bno085, bytes),
        "cyton" => devices::cyton,
        "stop-switch" => devices::stop_switch,
        "emulator" => devices::emulator,
        "screen-request" => screen::request,
        "screen-edits" => screen::edits,
        _ => return None,
    })
}

/// A file of the small building that the tests keep.
fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/0.1.0/maps").join(name)
}

/// Writes a file into the data folder, which `scripts/fuzz` makes a scratch one.
fn written(name: &str, bytes: &[u8]) -> PathBuf {
    let path = scratch().join(name);
    // Cutting a file short makes some file systems wait for the disk.
    _ = std::fs::remove_file(&path);
    std::fs::write(&path, bytes).unwrap();
    path
}

fn scratch() -> PathBuf {
    let folder = sayway::internals::io::storage::data_folder();
    assert!(folder.join("is-scratch").exists(), "{} may hold a rider's files; run scripts/fuzz", folder.display());
    folder
}
