//! The page's own files, from `screen/`.

use axum::http::{StatusCode, Uri, header};
use axum::response::IntoResponse;

macro_rules! embedded {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../../screen/", $name)))),*] };
}

const FILES: &[(&str, &str)] = embedded![
    "index.html",
    "style.css",
    "icon.svg",
    "main.js",
    "api.js",
    "dom.js",
    "scene.js",
    "ride.js",
    "choices.js",
    "scanning.js",
    "options.js",
    "painter.js",
    "setup.js",
    "plan.js",
    "lights.js",
    "tools.js",
    "loading.js",
    "reports.js",
    "changes.js"
];

pub async fn file(uri: Uri) -> Result<impl IntoResponse, StatusCode> {
    let name = uri.path().strip_prefix('/').filter(|name| !name.is_empty()).unwrap_or("index.html");
    let (_, text) = FILES.iter().find(|(own, _)| *own == name).ok_or(StatusCode::NOT_FOUND)?;
    let kind = match name.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/javascript; charset=utf-8",
    };
    Ok(([(header::CONTENT_TYPE, kind)], *text))
}
