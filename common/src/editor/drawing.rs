//! What can be done to the points of a drawn curve.

use rampdrive_dsp::{Curve, Error, Points, Settings};

/// A dragged point moves in steps of this, and stays this far from its neighbours.
pub const GRAIN: f32 = 0.01;
/// A copy of a built-in curve is good enough when it is this near to it everywhere.
const NEAR_ENOUGH: f32 = 0.003;

/// What the curve of `settings` makes of some `inputs`, both in shares of the ceiling.
pub fn levels(settings: &Settings, inputs: impl Iterator<Item = f32>) -> Vec<f32> {
    let (mut plain, mut levels) = (*settings, Vec::from_iter(inputs));
    (plain.drive_db, plain.ceiling_db) = (0.0, 0.0);
    plain.transfer(&mut levels);
    levels
}

/// `points` with one more, as near to `place` as may be, and its index. On a mirrored curve, a
/// place on the left stands for its mirror image.
pub fn added(points: &Points, place: [f32; 2]) -> Result<(Points, usize), Error> {
    let is_image = points.is_mirrored() && place[0] < 0.0;
    let point = snapped(place.map(|value| if is_image { -value } else { value }));
    let index = points.as_slice().partition_point(|other| other[0] < point[0]);
    let more = Points::new(&[points.as_slice(), &[point]].concat())?;
    // Zero is on every curve already.
    Ok((more, index.min(more.as_slice().len() - 1)))
}

/// `points` with one of them moved towards `place`. It cannot pass zero or a neighbour.
pub fn moved(points: &Points, index: usize, place: [f32; 2]) -> Points {
    let mut pairs = points.as_slice().to_vec();
    let Some(&[input, _]) = pairs.get(index) else { return *points };
    let others = pairs.iter().map(|pair| pair[0]).chain([0.0]);
    let below = others.clone().filter(|&other| other < input).fold(f32::MIN, f32::max);
    let above = others.filter(|&other| other > input).fold(f32::MAX, f32::min);
    let [least, most] = [below + GRAIN, above - GRAIN];
    pairs[index] = snapped([place[0].max(least).min(most), place[1]]);
    if least > most {
        pairs[index][0] = input;
    }
    Points::new(&pairs).unwrap_or(*points)
}

pub fn removed(points: &Points, index: usize) -> Result<Points, Error> {
    let others = points.as_slice().iter().enumerate().filter(|&(other, _)| other != index);
    Points::new(&Vec::from_iter(others.map(|(_, &point)| point)))
}

/// The right half alone, which is then mirrored. If there is none, the left half takes its place.
pub fn mirrored(points: &Points) -> Result<Points, Error> {
    let right = Vec::from_iter(points.as_slice().iter().copied().filter(|point| point[0] > 0.0));
    Points::new(&right).or_else(|_| Points::new(&images(points)))
}

/// The same curve with points of its own on the left.
pub fn unmirrored(points: &Points) -> Result<Points, Error> {
    Points::new(&[points.as_slice(), &images(points)].concat())
}

/// Points that follow a built-in `curve`, with its `knee_percent`. Each goes where those before
/// are furthest off.
pub fn copy_of(curve: Curve, knee_percent: f32) -> Points {
    let mut settings = Settings::default();
    (settings.curve, settings.knee_percent) = (curve, knee_percent);
    let is_odd = levels(&settings, [1.0, -1.0].into_iter()).iter().sum::<f32>() == 0.0;
    let steps = if is_odd { 1..=80 } else { -80..=80_i8 };
    let inputs = steps.map(|step| f32::from(step) / 20.0).filter(|&input| input != 0.0);
    let wanted = levels(&settings, inputs.clone());
    let candidates = inputs.clone().zip(&wanted).map(|(input, y)| [input, (y * 1e3).round() / 1e3]);
    let mut chosen = Vec::from_iter(candidates.clone().filter(|point| point[0].abs() == 1.0));

    // A mirrored curve leaves room for as many points on the left.
    let most = if is_odd { Points::MOST / 2 } else { Points::MOST };
    settings.drawn = true;
    loop {
        settings.points = Points::new(&chosen).unwrap_or_default();
        let errors = levels(&settings, inputs.clone())
            .into_iter()
            .zip(&wanted)
            .map(|(y, wanted)| (y - wanted).abs());
        match errors.zip(candidates.clone()).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((error, point)) if error > NEAR_ENOUGH && chosen.len() < most => {
                chosen.push(point)
            }
            _ => return settings.points,
        }
    }
}

fn images(points: &Points) -> Vec<[f32; 2]> {
    points.as_slice().iter().map(|point| point.map(|value| 0.0 - value)).collect()
}

fn snapped([input, output]: [f32; 2]) -> [f32; 2] {
    [(input, Points::INPUT), (output, Points::OUTPUT)].map(|(value, range)| {
        // Adding zero keeps a minus sign out of the text.
        (value.clamp(*range.start(), *range.end()) / GRAIN).round() / GRAIN.recip().round() + 0.0
    })
}
