//! Decides at which frequencies each light is looked for, and refuses lights that could be taken for each other.

use anyhow::{Result, ensure};

use super::channel::{MAINS_HERTZ, WINDOW_SECONDS};

const MOST_LIGHTS: usize = 16;
/// Slower flicker evokes no steady response.
const SLOWEST_HERTZ: f64 = 5.0;
/// Amplifiers filter away what lies just under half the sample rate.
const USABLE_SHARE_OF_RATE: f64 = 0.45;
const MAINS_MARGIN_HERTZ: f64 = 2.0;
/// A window cannot tell closer frequencies apart.
const RESOLUTION_HERTZ: f64 = 1.0 / WINDOW_SECONDS;
/// The multiples of its own rate at which a light also evokes a response.
const OVERTONES: [f64; 2] = [2.0, 3.0];
/// The second harmonic is the weaker evidence.
const SECOND_HARMONIC_WEIGHT: f64 = 0.5;

pub struct Harmonic {
    pub hertz: f64,
    pub weight: f64,
}

/// For each light its own rate and, where nothing else could explain a response there, twice that.
pub fn harmonics(lights: &[f64], rate: f64) -> Result<Vec<Vec<Harmonic>>> {
    let fastest = (USABLE_SHARE_OF_RATE * rate).floor();
    check(lights, fastest)?;
    let of_light = |&light: &f64| {
        let second = 2.0 * light;
        let is_shared = lights.iter().any(|&other| other != light && is_overtone(second, other));
        let mut harmonics = vec![Harmonic { hertz: light, weight: 1.0 }];
        if second <= fastest && !is_near_mains(second) && !is_shared {
            harmonics.push(Harmonic { hertz: second, weight: SECOND_HARMONIC_WEIGHT });
        }
        harmonics
    };
    Ok(lights.iter().map(of_light).collect())
}

fn check(lights: &[f64], fastest: f64) -> Result<()> {
    ensure!((1..=MOST_LIGHTS).contains(&lights.len()), "there are {} lights; give 1 to {MOST_LIGHTS}", lights.len());
    for (index, &light) in lights.iter().enumerate() {
        ensure!(
            (SLOWEST_HERTZ..=fastest).contains(&light),
            "a light flickers at {light} Hz; at this sample rate it should be {SLOWEST_HERTZ} to {fastest}"
        );
        ensure!(
            !is_near_mains(light),
            "a light at {light} Hz is lost in mains hum; keep {MAINS_MARGIN_HERTZ} Hz from 50 and from 60"
        );
        for &other in &lights[..index] {
            let (slow, fast) = (light.min(other), light.max(other));
            ensure!(
                fast - slow >= RESOLUTION_HERTZ,
                "the lights at {slow} and {fast} Hz are too alike; keep them {RESOLUTION_HERTZ:.2} Hz apart"
            );
            ensure!(
                !is_overtone(fast, slow),
                "looking at the {slow} Hz light could choose the one at {fast} Hz; \
                 no light may be two or three times as fast as another"
            );
        }
    }
    Ok(())
}

fn is_near_mains(hertz: f64) -> bool {
    MAINS_HERTZ.iter().any(|mains| (hertz - mains).abs() < MAINS_MARGIN_HERTZ)
}

fn is_overtone(hertz: f64, light: f64) -> bool {
    OVERTONES.iter().any(|multiple| (hertz - multiple * light).abs() < RESOLUTION_HERTZ)
}
