//! Bad input gets an error that names the file, the place and the cause.

use crate::support::*;

fn assert_names(message: &str, parts: &[&str]) {
    assert!(parts.iter().all(|part| message.contains(part)), "{message:?} should name {parts:?}");
}

#[test]
fn a_bad_map_is_named_with_its_place_and_cause() {
    let spoiled: [(&str, &str, &str, &[&str]); 8] = [
        ("ward.yaml", "ward.png", "gone.pgm", &["ward.yaml", "`image`", "gone.pgm", "No such file"]),
        ("ward.yaml", "0.0]", "0.0", &["ward.yaml", "not valid YAML", "line"]),
        ("ward.yaml", "0.05", "fine", &["ward.yaml", "line 2", "`resolution`"]),
        ("ward.yaml", "negate: 0", "", &["ward.yaml", "`negate` is missing"]),
        ("ward.landmarks.json", "\"format\": 1", "\"format\": 2", &["ward.landmarks.json", "format 2"]),
        ("ward.landmarks.json", "\"door\"", "\"gate\"", &["ward.landmarks.json", "landmark 13", "gate"]),
        ("ward.landmarks.json", "22.4", "224", &["ward.landmarks.json", "landmark 7", "laundry"]),
        ("ward.landmarks.json", "],", "]", &["ward.landmarks.json", "line 4"]),
    ];
    for (file, good, bad, named) in spoiled {
        let scratch = Scratch::new();
        scratch.copy_ward();
        scratch.write(file, scratch.read(file).replace(good, bad));
        assert_names(&scratch.error(&["map", "show", "--map", "ward.yaml"]), named);
    }
}

#[test]
fn a_misspelt_fence_is_refused_and_a_note_or_a_stray_zone_is_warned_of() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    let (show, plain) = (["map", "show", "--map", "ward.yaml"], scratch.read("ward.landmarks.json"));
    let zones = r#""author": "Ann", "zones": [{"kind": "keep-out", "corners": [[30, 9], [32, 9], [32, 11]]},
        {"kind": "slow", "corners": [[400, 180], [460, 180], [460, 220]]}], "landmarks""#;
    scratch.write("ward.landmarks.json", plain.replace("\"landmarks\"", zones));
    let output = scratch.sayway(&show).output().unwrap();
    assert_names(&String::from_utf8_lossy(&output.stderr), &["ward.landmarks.json", "`author`", "zone 2 lies off"]);
    let counts = &json_lines(&succeeded(output))[0];
    assert!(counts["zones"] == 2 && counts["keep_out_zones"] == 1, "{counts}");
    scratch.write("ward.landmarks.json", plain.replace("\"landmarks\"", &zones.replace("zones", "zone")));
    assert_names(&scratch.error(&show), &["ward.landmarks.json", "top of the file", "`zone`", "`zones`"]);
}

#[test]
fn a_cut_off_image_is_named() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    scratch.write("ward.png", &std::fs::read(scratch.path("ward.png")).unwrap()[..300]);
    assert_names(&scratch.error(&["map", "show", "--map", "ward.yaml"]), &["ward.png", "cut off"]);
}

#[test]
fn files_saved_on_windows_read_like_clean_ones() {
    let scratch = Scratch::new();
    scratch.copy_ward();
    scratch.write("batch.jsonl", "\n{\"id\": 1, \"from\": [2, 10, 0], \"say\": \"go to the kitchen\"}\n\n");
    let resolve = ["resolve", "--map", "ward.yaml", "--batch", "batch.jsonl"];
    let clean = scratch.run(&resolve);
    for name in ["ward.yaml", "ward.landmarks.json", "batch.jsonl"] {
        let text = format!("\u{feff}{}", scratch.read(name))
            .replace('\n', "\r\n")
            .replace("origin", "Origin")
            .replace("\"say", "\"SAY")
            .replace("\"room\"", "\"Room\"");
        scratch.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    }
    assert_eq!(scratch.run(&resolve), clean);
}

#[test]
fn a_pose_inside_a_wall_is_refused() {
    let error =
        |from: &str, to: &str| Scratch::new().error(&["drive", "--map", "demo", "--from", from, "--to", to, "--mute"]);
    assert_names(&error("5.1,13,0", "2,10,0"), &["--from 5.10,13.00,0", "inside a wall"]);
    assert_names(&error("2,10,0", "-9,-9,0"), &["--to -9.00,-9.00,0", "off the map"]);
    assert_names(&error("2,10", "2,10,0"), &["--from", "x,y,heading"]);
}

#[test]
fn a_bad_batch_line_is_named_and_the_others_are_answered() {
    let scratch = Scratch::new();
    let good = r#"{"id": "a", "from": [2, 10, 0], "say": "go to the kitchen"}"#;
    scratch.write("batch.jsonl", [good, "{\"from\": [2, 10, 0]}", &good.replace("2, 10", "5.1, 13"), good].join("\n"));
    let output = scratch.sayway(&["resolve", "--map", "demo", "--batch", "batch.jsonl"]).output().unwrap();
    assert_eq!((output.status.code(), json_lines(&String::from_utf8(output.stdout).unwrap()).len()), (Some(1), 2));
    assert_names(
        &String::from_utf8(output.stderr).unwrap(),
        &["batch.jsonl: line 2: missing field `say`", "line 3", "inside a wall"],
    );
}

#[test]
fn an_empty_or_cut_off_recording_is_refused() {
    let scratch = Scratch::new();
    scratch.speak("whole.wav", "slt", "go to the kitchen");
    let whole = std::fs::read(scratch.path("whole.wav")).unwrap();
    for (bytes, cause) in [
        (&whole[..0], "empty"),
        (&whole[..20], "cut off"),
        (&whole[..whole.len() / 2], "cut off after"),
        (&[b'x'; 99][..], "not a WAV"),
    ] {
        scratch.write("said.wav", bytes);
        assert_names(&scratch.error(&["demo", "--audio", "said.wav", "--mute"]), &["said.wav", cause]);
    }
}

#[test]
fn a_missing_or_damaged_model_says_how_to_get_it() {
    let scratch = Scratch::new();
    scratch.speak("said.wav", "slt", "go to the kitchen");
    let ride = ["demo", "--audio", "said.wav", "--mute", "--model", "."];
    assert_names(&scratch.error(&ride), &["encoder_model.ort", "missing", "sayway setup"]);
    for name in ["encoder_model.ort", "decoder_model_merged.ort", "tokenizer.bin", "libonnxruntime.so"] {
        scratch.write(name, "junk");
    }
    assert_names(&scratch.error(&ride), &["libonnxruntime.so", "sayway setup"]);
}

#[test]
fn setup_stores_nothing_whose_checksum_is_wrong() {
    let scratch = Scratch::new();
    let mut wheel = zip::ZipWriter::new(std::fs::File::create(scratch.path("forged.whl")).unwrap());
    wheel
        .start_file("moonshine_voice/assets/tiny-en/encoder_model.ort", zip::write::SimpleFileOptions::default())
        .unwrap();
    std::io::Write::write_all(&mut wheel, b"forged").unwrap();
    wheel.finish().unwrap();
    assert_names(
        &scratch.error(&["setup", "--model", "model", "--wheel", "forged.whl"]),
        &["forged.whl", "encoder_model.ort", "checksum"],
    );
    assert_eq!(std::fs::read_dir(scratch.path("model")).unwrap().count(), 0);
}
