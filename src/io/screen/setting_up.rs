//! What the set-up view asks for. The work is done off the server's thread, one job at a time, so STOP never waits for it.

use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use axum::Json;
use axum::body::Bytes;
use axum::extract::State;
use serde_json::{Value, json};

use super::building::Building;
use super::refusal::{Answer, Body};
use super::riding::{Said, pass_on};
use super::shared::{Request, Shared};
use crate::base::Pose;
use crate::io::setup::{Editor, chair_fits, survey_rooms};
use crate::map::world::World;
use crate::talk::dialogue::{Interpreter, language_of};

async fn with_editor(
    shared: Arc<Shared>,
    job: impl FnOnce(&mut Editor, &Shared) -> Result<Value> + Send + 'static,
) -> Answer {
    let mut slot = shared.editor.clone().lock_owned().await;
    let work = move || {
        let path = shared.shown.borrow().path.clone();
        // A tour may have given the chair its first map meanwhile.
        let kept = slot.take().filter(|editor| editor.draft().is_some());
        let editor = kept.map_or_else(|| Editor::open(path.as_deref(), shared.chair), Ok)?;
        let (editor, reckoned) = (slot.insert(editor), shared.view.borrow().reckoned);
        editor.follow(reckoned);
        job(editor, &shared)
    };
    Ok(Json(tokio::task::spawn_blocking(work).await.context("the set-up has failed")??))
}

/// Where the carer has put the chair, or else where it is, or else anywhere that it fits.
fn position(editor: &Editor, world: &World, shared: &Shared) -> Option<Pose> {
    let believed = shared.view.borrow().pose.filter(|&pose| chair_fits(world, &shared.chair, pose));
    editor.draft()?.position.or(believed).or_else(|| world.roomiest())
}

fn world_and_position(editor: &Editor, shared: &Shared) -> Result<(World, Pose)> {
    let world = editor.world()?.context("load a floor plan or a map first")?;
    let pose = position(editor, &world, shared).context("set the chair's position first")?;
    Ok((world, pose))
}

fn summary(editor: &Editor, shared: &Shared) -> Result<Value> {
    let world = editor.world()?;
    let is_own = |place: &_| editor.draft().is_some_and(|draft| draft.annotations.landmarks.contains(place));
    Ok(json!({
        "building": world.as_ref().map(Building::of).transpose()?,
        "taught": world.iter().flat_map(|world| &world.landmarks).map(|place| !is_own(place)).collect::<Vec<_>>(),
        "drawn_zones": editor.draft().map_or(0, |draft| draft.annotations.zones.len()),
        "masks": Vec::from_iter(editor.draft().iter().flat_map(|draft| &draft.masks.files).map(|file| file.to_string_lossy())),
        "changes": editor.changes()?,
        "position": world.as_ref().and_then(|world| position(editor, world, shared)),
        "outline": shared.chair.corners(),
        "path": editor.path().map(|path| path.to_string_lossy()),
        "replaces": editor.replaces_a_building(),
        "can_undo": editor.can_undo(),
        "has_changes": editor.has_changes(),
        "has_previous": editor.has_previous(),
    }))
}

pub async fn draft(State(shared): State<Arc<Shared>>) -> Answer {
    with_editor(shared, |editor, shared| summary(editor, shared)).await
}

pub async fn edit(State(shared): State<Arc<Shared>>, body: Bytes) -> Answer {
    with_editor(shared, move |editor, shared| {
        editor.apply(serde_json::from_slice(&body)?).and_then(|()| summary(editor, shared))
    })
    .await
}

pub async fn save(State(shared): State<Arc<Shared>>) -> Answer {
    with_editor(shared, |editor, shared| {
        ensure!(!shared.view.borrow().is_driving, "the chair is driving; save when it stands still");
        let (path, pose) = editor.save()?;
        let mut answer = summary(editor, shared)?;
        let is_passed_on = pass_on(shared, Request::Reload(path, pose)).is_ok();
        ensure!(is_passed_on, "it is saved, but the chair is busy; save again to have it used");
        pose.into_iter().for_each(|pose| answer["position"] = json!(pose));
        Ok(answer)
    })
    .await
}

pub async fn rooms(State(shared): State<Arc<Shared>>) -> Answer {
    with_editor(shared, |editor, shared| {
        world_and_position(editor, shared)
            .map(|(world, from)| json!({"rooms": survey_rooms(&world, &shared.chair, from)}))
    })
    .await
}

pub async fn try_sentence(State(shared): State<Arc<Shared>>, said: Body<Said>) -> Answer {
    let Json(Said { text, .. }) = said?;
    with_editor(shared, move |editor, shared| {
        let (world, from) = world_and_position(editor, shared)?;
        let language = &language_of(shared.locale, Some(&world));
        Ok(json!(Interpreter { world: &world, chair: shared.chair, language }.explain(from, &text)))
    })
    .await
}
