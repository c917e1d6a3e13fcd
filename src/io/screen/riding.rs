//! What the ride view asks for.

use std::sync::Arc;
use std::time::Duration;

use axum::Json;
use axum::extract::ws::{Message, WebSocket, WebSocketUpgrade};
use axum::extract::{Path, State};
use axum::http::StatusCode;
use axum::response::Response;
use serde::Deserialize;
use serde_json::{Value, json};

use super::pairing;
use super::refusal::{Answer, Body, Refusal};
use super::shared::{Request, Shared};
use crate::safety::Presses;

const MOST_WATCHERS: usize = 8;
/// A page that has not answered a view after this long is gone.
const ANSWER_PATIENCE: Duration = Duration::from_secs(2);
const MOST_ANSWER_BYTES: usize = 256;

#[derive(Deserialize)]
pub struct Said {
    pub text: String,
    /// The page that sends it, and the stop button's count that it had been shown.
    page: Option<u64>,
    presses: Option<Presses>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Pick {
    Place(usize),
    Reading(usize),
    Talk,
}

pub fn pass_on(shared: &Shared, request: Request) -> Answer {
    let busy = |_| Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "the chair is busy");
    shared.requests.try_send(request).map_err(busy)?;
    Ok(Json(json!({})))
}

pub async fn stop(State(shared): State<Arc<Shared>>) -> Json<Value> {
    shared.button.press();
    pass_on(&shared, Request::Stop).unwrap_or(Json(json!({})))
}

pub async fn say(State(shared): State<Arc<Shared>>, said: Body<Said>) -> Answer {
    let Json(Said { text, page, presses }) = said?;
    if shared.view.borrow().is_driving && shared.locale.lexicon.stops_a_ride(&text) {
        shared.button.press();
    }
    claim_steering(&shared, page)?;
    pass_on(&shared, Request::Say(text, presses.unwrap_or(shared.button.presses())))
}

pub async fn pick(State(shared): State<Arc<Shared>>, pick: Body<Pick>) -> Answer {
    let request = match pick?.0 {
        Pick::Place(index) => Request::Place(index),
        Pick::Reading(index) => Request::Reading(index),
        Pick::Talk => Request::Talk,
    };
    pass_on(&shared, request)
}

pub async fn building(State(shared): State<Arc<Shared>>) -> Json<Value> {
    let shown = shared.shown.borrow().clone();
    Json(json!({"version": shown.version, "building": shown.building}))
}

pub async fn pairing(State(shared): State<Arc<Shared>>) -> Json<Value> {
    let link = shared.gate.link();
    Json(json!({"qr": pairing::as_svg(&link), "link": link, "is_local": shared.gate.address.ip().is_loopback()}))
}

/// A page that has no view may not order. A program, which names no page, may.
fn claim_steering(shared: &Shared, page: Option<u64>) -> Answer<()> {
    let mut pages = shared.pages();
    if page.is_some_and(|page| !pages.watching.contains(&page)) {
        return Err(Refusal::new(StatusCode::CONFLICT, "this screen has no contact with the chair"));
    }
    pages.steering = page;
    Ok(())
}

/// A page for as long as it watches. When the one that steers goes, the rider has lost their STOP.
struct Watcher(Arc<Shared>, u64);

impl Watcher {
    fn admit(shared: Arc<Shared>, page: u64) -> Option<Self> {
        let mut pages = shared.pages();
        (pages.watching.len() < MOST_WATCHERS).then(|| pages.watching.push(page)).map(|()| Self(shared.clone(), page))
    }

    /// The next view goes out only when the page has answered the last, so none ever queues.
    async fn serve(self, mut socket: WebSocket) {
        let mut views = self.0.view.subscribe();
        while views.changed().await.is_ok() {
            let view = views.borrow_and_update().clone();
            let exchange = async {
                socket.send(Message::text(serde_json::to_string(&*view).ok()?)).await.ok()?;
                socket.recv().await?.ok().filter(|answer| matches!(answer, Message::Text(_)))
            };
            if !matches!(tokio::time::timeout(ANSWER_PATIENCE, exchange).await, Ok(Some(_))) {
                return;
            }
        }
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let mut pages = self.0.pages();
        pages.watching.retain(|&page| page != self.1);
        if pages.steering.take_if(|page| *page == self.1).is_some() {
            self.0.button.press();
        }
    }
}

pub async fn watch(
    State(shared): State<Arc<Shared>>,
    Path(page): Path<u64>,
    upgrade: WebSocketUpgrade,
) -> Answer<Response> {
    let watcher = Watcher::admit(shared, page)
        .ok_or(Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "too many screens are open"))?;
    let upgrade = upgrade.protocols(["sayway"]).max_message_size(MOST_ANSWER_BYTES).max_frame_size(MOST_ANSWER_BYTES);
    Ok(upgrade.on_upgrade(|socket| watcher.serve(socket)))
}
