//! Finds a file that a map's YAML names, also if the name was written on another computer.

use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;

/// The last so many parts of a foreign path are sought from the YAML's folder.
const MOST_PARTS: usize = 4;

/// The path as it is given if there is such a file, or if there is no other that it could mean.
pub fn find(yaml: &Path, name: &str) -> PathBuf {
    let (folder, name) = (yaml.with_file_name(""), name.replace('\\', "/"));
    let name = match name.split_once("://") {
        Some((scheme, rest)) if scheme.len() > 1 => percent_decode_str(rest).decode_utf8_lossy().into_owned(),
        _ => name,
    };
    let in_home = name.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest)));
    let given = in_home.unwrap_or_else(|| folder.join(&name));
    if given.is_file() {
        return given;
    }
    let parts: Vec<&str> = name.split(['/', ':']).filter(|part| !part.is_empty()).collect();
    // The longest first: floor-2/map.pgm is a likelier match than map.pgm.
    let mut tails = (parts.len().saturating_sub(MOST_PARTS)..parts.len()).map(|first| &parts[first..]);
    let in_folder = |tail: &[&str]| tail.iter().try_fold(folder.clone(), |folder, part| in_any_case(&folder, part));
    let found = tails.find_map(|tail| in_folder(tail).filter(|path| path.is_file()));
    found
        .inspect(|path| tracing::warn!("{}: there is no {name:?}; using {}", yaml.display(), path.display()))
        .unwrap_or(given)
}

/// None also if several differ from it in letter case alone.
fn in_any_case(folder: &Path, name: &str) -> Option<PathBuf> {
    let is_alike = |path: &PathBuf| {
        path.file_name().is_some_and(|own| own.to_string_lossy().to_lowercase() == name.to_lowercase())
    };
    Some(folder.join(name)).filter(|path| path.exists()).or_else(|| {
        let alike: Vec<PathBuf> = files_in(folder).into_iter().filter(is_alike).collect();
        <[PathBuf; 1]>::try_from(alike).ok().map(|[only]| only)
    })
}

/// In order of their names.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut paths: Vec<PathBuf> = entries.map(|entry| folder.join(entry.file_name())).collect();
    paths.sort();
    paths
}
