//! The pairing token, which is kept so that a tablet stays paired, and its QR code.

use std::io::Write;
use std::net::IpAddr;

use anyhow::{Context, Result};
use qrcode::QrCode;
use qrcode::render::{svg, unicode::Dense1x2};
use serde_json::json;

use crate::io::storage::{data_folder, read_text, stored_json};

const FORMAT: u64 = 1;
const TOKEN_BYTES: usize = 16;

/// Where it cannot be kept, it holds for this run alone.
pub fn token() -> Result<String> {
    let path = data_folder().join("pairing.json");
    let read = || {
        let file = stored_json(&read_text(&path, 1)?, FORMAT)?;
        let token = file["token"].as_str().filter(|token| {
            token.len() >= 2 * TOKEN_BYTES && token.bytes().all(|letter| letter.is_ascii_alphanumeric())
        });
        token.map(str::to_owned).context("`token` should be at least 32 letters and digits")
    };
    if path.exists() {
        return read().with_context(|| format!("{} (delete it to pair anew)", path.display()));
    }
    let mut bytes = [0; TOKEN_BYTES];
    getrandom::fill(&mut bytes).context("the system gives no random numbers")?;
    let token: String = bytes.iter().map(|byte| format!("{byte:02x}")).collect();
    let keep = || -> Result<()> {
        std::fs::create_dir_all(data_folder())?;
        // Only its owner can read a temporary file.
        let mut file = tempfile::NamedTempFile::new_in(data_folder())?;
        writeln!(file, "{}", json!({"format": FORMAT, "token": token}))?;
        file.as_file().sync_all()?;
        Ok(file.persist_noclobber(&path).map(drop)?)
    };
    if let Err(error) = keep() {
        tracing::warn!("{}: {error:#}; screens have to be paired again at the next start", path.display());
    }
    Ok(token)
}

/// An address by which other devices reach a server that listens on all of them.
pub fn own_address() -> Option<IpAddr> {
    let interfaces = if_addrs::get_if_addrs().ok()?;
    interfaces.iter().map(if_addrs::Interface::ip).find(|address| address.is_ipv4() && !address.is_loopback())
}

/// For light letters on a dark terminal.
pub fn as_text(link: &str) -> Option<String> {
    Some(QrCode::new(link).ok()?.render().dark_color(Dense1x2::Light).light_color(Dense1x2::Dark).build())
}

pub fn as_svg(link: &str) -> Option<String> {
    Some(QrCode::new(link).ok()?.render::<svg::Color>().build())
}
