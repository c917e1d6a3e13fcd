//! The routes, and the thread that accepts connections within limits.

use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use axum::extract::DefaultBodyLimit;
use axum::http::HeaderValue;
use axum::middleware::{from_fn_with_state, map_response};
use axum::response::Response;
use axum::routing::{get, post};
use axum::{Extension, Router};
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;
use tokio::task::JoinHandle;

use super::{gate, page, riding, setting_up, shared::Shared};

const MOST_BYTES: usize = 16 << 10;
const MOST_UPLOAD_BYTES: usize = 48 << 20;
const MOST_CONNECTIONS: usize = 200;
const MOST_CONNECTIONS_A_PEER: usize = 24;
const HEADER_PATIENCE: Duration = Duration::from_secs(10);
const PAUSE_AFTER_FAILED_ACCEPT: Duration = Duration::from_millis(50);
const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'self'; img-src 'self' data: blob:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("x-content-type-options", "nosniff"),
    ("referrer-policy", "no-referrer"),
    ("cache-control", "no-store"),
];

async fn harden(mut response: Response) -> Response {
    HEADERS
        .into_iter()
        .for_each(|(name, value)| _ = response.headers_mut().insert(name, HeaderValue::from_static(value)));
    response
}

fn routes(shared: Arc<Shared>) -> Router {
    let setup = get(setting_up::draft).post(setting_up::edit).layer(DefaultBodyLimit::max(MOST_UPLOAD_BYTES));
    Router::new()
        .route("/api/say", post(riding::say))
        .route("/api/pick", post(riding::pick))
        .route("/api/view/{page}", get(riding::watch))
        .route("/api/building", get(riding::building))
        .route("/api/pairing", get(riding::pairing))
        .route("/api/setup", setup)
        .route("/api/setup/save", post(setting_up::save))
        .route("/api/setup/rooms", get(setting_up::rooms))
        .route("/api/setup/try", post(setting_up::try_sentence))
        .route_layer(from_fn_with_state(shared.gate.clone(), gate::check_token))
        .route("/api/stop", post(riding::stop))
        .fallback(get(page::file))
        .layer(DefaultBodyLimit::max(MOST_BYTES))
        .layer(from_fn_with_state(shared.gate.clone(), gate::check_source))
        .layer(map_response(harden))
        .with_state(shared)
}

pub fn start(listener: std::net::TcpListener, shared: Arc<Shared>) -> Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    listener.set_nonblocking(true)?;
    let listener = runtime.block_on(async { TcpListener::from_std(listener) })?;
    std::thread::spawn(move || runtime.block_on(accept(listener, routes(shared))));
    Ok(())
}

/// Over a limit, the oldest connection of the greediest peer makes room, so that STOP always gets in.
async fn accept(listener: TcpListener, routes: Router) {
    let mut open: HashMap<IpAddr, Vec<JoinHandle<()>>> = HashMap::new();
    let mut builder = http1::Builder::new();
    builder.timer(TokioTimer::new()).header_read_timeout(HEADER_PATIENCE).max_buf_size(MOST_BYTES);
    loop {
        let Ok((stream, peer)) = listener.accept().await else {
            tokio::time::sleep(PAUSE_AFTER_FAILED_ACCEPT).await;
            continue;
        };
        _ = stream.set_nodelay(true);
        open.values_mut().for_each(|tasks| tasks.retain(|task| !task.is_finished()));
        open.retain(|_, tasks| !tasks.is_empty());
        let is_full = open.values().map(Vec::len).sum::<usize>() >= MOST_CONNECTIONS;
        let greediest = open.values_mut().max_by_key(|tasks| tasks.len());
        if let Some(tasks) = greediest.filter(|tasks| is_full || tasks.len() >= MOST_CONNECTIONS_A_PEER) {
            tasks.remove(0).abort();
        }
        let service = TowerToHyperService::new(routes.clone().layer(Extension(peer.ip())));
        let connection = builder.serve_connection(TokioIo::new(stream), service).with_upgrades();
        open.entry(peer.ip()).or_default().push(tokio::spawn(async { _ = connection.await }));
    }
}
