//! Reads files within a size limit, and text however an editor saved it; writes files whole or not at all.

use std::fs::{File, Permissions};
use std::io::{Read, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use serde_json::Value;

pub const MEGABYTE: u64 = 1 << 20;
/// The size limits of a file of a few keys, of a list of landmarks or lessons, and of a whole building or crowd.
pub const SMALL_MEGABYTES: u64 = 1;
pub const LIST_MEGABYTES: u64 = 8;
pub const LARGE_MEGABYTES: u64 = 32;
/// No coordinate or other number in a file may reach this.
pub const LARGEST_NUMBER: f64 = 1e8;

pub fn read_limited(source: impl Read, megabytes: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(megabytes * MEGABYTE + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= megabytes * MEGABYTE, "larger than the limit of {megabytes} MB");
    Ok(bytes)
}

pub fn read_bytes(path: &Path, megabytes: u64) -> Result<Vec<u8>> {
    let read = || read_limited(File::open(path)?, megabytes);
    read().with_context(|| path.display().to_string())
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A crash at any moment leaves the old file or the new, never a part.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> Result<()> {
        let permissions = std::fs::metadata(path).map_or(Permissions::from_mode(0o644), |old| old.permissions());
        let mut file = tempfile::Builder::new().permissions(permissions).tempfile_in(folder_of(path))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(File::open(folder_of(path))?.sync_all()?)
    };
    write().with_context(|| path.display().to_string())
}

pub fn read_text(path: &Path, megabytes: u64) -> Result<String> {
    decode(&read_bytes(path, megabytes)?).with_context(|| path.display().to_string())
}

pub fn read_parsed<T>(path: &Path, megabytes: u64, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
    parse(&read_text(path, megabytes)?).with_context(|| path.display().to_string())
}

/// As `read_parsed`, for a file that need not be there.
pub fn read_if_there<T>(path: &Path, megabytes: u64, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
    path.exists().then(|| read_parsed(path, megabytes, parse)).transpose()
}

/// An error names the entry by its kind and number.
pub fn read_each<E, T>(entries: &[E], kind: &str, mut read: impl FnMut(&E) -> Result<T>) -> Result<Vec<T>> {
    entries.iter().zip(1..).map(|(entry, number)| read(entry).with_context(|| format!("{kind} {number}"))).collect()
}

/// UTF-8 or UTF-16, with or without a byte-order mark, or Windows-1252, to text with plain line ends and spaces.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let unmarked = match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ => UTF_8,
    };
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or((unmarked, 0));
    let (mut text, is_broken) = encoding.decode_without_bom_handling(&bytes[mark..]);
    if is_broken && encoding == UTF_8 && !bytes.contains(&0) {
        // Line by line, as a file that two editors have saved may hold both.
        let either =
            |line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into);
        text = bytes[mark..].split_inclusive(|&byte| byte == b'\n').map(either).collect::<String>().into();
    } else if is_broken {
        let line = text.lines().position(|line| line.contains('\u{fffd}')).unwrap_or(0) + 1;
        bail!("line {line}: not {} text; save the file as UTF-8", encoding.name());
    }
    let text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n");
    Ok(text.replace('\u{a0}', " ").replace('\u{feff}', ""))
}

/// The same value with every key trimmed and in lower case.
pub fn lower_keys(value: Value) -> Value {
    match value {
        Value::Object(map) => {
            map.into_iter().map(|(key, value)| (key.trim().to_lowercase(), lower_keys(value))).collect()
        }
        Value::Array(items) => items.into_iter().map(lower_keys).collect(),
        other => other,
    }
}

/// Checks the `format` key that every stored file carries.
pub fn check_format(found: Option<u64>, newest: u64) -> Result<()> {
    let format = found.with_context(|| format!("`format` is missing or not a whole number; it should be {newest}"))?;
    ensure!(
        (1..=newest).contains(&format),
        "format {format} is unknown to this version of Sayway, which reads up to {newest}"
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_reads_the_same_however_it_was_saved() {
        let utf16 =
            |text: &str, to_bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>();
        let saved = [
            "\u{feff}a: café\r\nb".as_bytes().to_vec(),
            "a:\u{a0}café\rb".as_bytes().to_vec(),
            utf16("\u{feff}a: café\r\nb", u16::to_le_bytes),
            utf16("\u{feff}a: café\nb", u16::to_be_bytes),
            utf16("a: café\nb", u16::to_le_bytes),
            b"a:\xa0caf\xe9\r\nb".to_vec(),
        ];
        for bytes in saved {
            assert_eq!(decode(&bytes).unwrap(), "a: café\nb");
        }
    }

    #[test]
    fn lines_of_two_encodings_read_and_what_is_no_text_is_refused_with_its_line() {
        assert_eq!(decode(b"caf\xc3\xa9\n\x84Fu\xdf\x93 \x80").unwrap(), "café\n„Fuß“ €");
        assert!(decode(b"ab\n\x89PNG\0").unwrap_err().to_string().starts_with("line 2"));
    }

    #[test]
    fn endless_input_is_refused() {
        assert!(read_limited(std::io::repeat(b' '), 1).unwrap_err().to_string().contains("1 MB"));
    }
}
