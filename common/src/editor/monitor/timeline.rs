//! Loudness and clipping over a whole song, in bounded memory.

use crate::analysis::loudness::STEPS_PER_SECOND;

/// When there are this many, neighbours are merged.
const MOST_POINTS: usize = 2048;

#[derive(Clone, Copy)]
pub struct Point {
    /// Of input and output, in LUFS.
    pub short_term: [f32; 2],
    pub clipped_db: f32,
    /// Whether a setting was changed by hand just after this.
    pub is_edited: bool,
}

impl Point {
    pub fn and(self, other: Self) -> Self {
        Self {
            short_term: [0, 1].map(|index| self.short_term[index].max(other.short_term[index])),
            clipped_db: self.clipped_db.max(other.clipped_db),
            is_edited: self.is_edited || other.is_edited,
        }
    }
}

#[derive(Default)]
pub struct Timeline {
    points: Vec<Point>,
    steps: usize,
    merges: u32,
}

impl Timeline {
    /// Takes one step.
    pub fn add(&mut self, point: Point) {
        if self.steps >> self.merges == MOST_POINTS {
            self.points = self.points.chunks(2).map(|pair| pair[0].and(pair[1])).collect();
            self.merges += 1;
        }
        match self.points.get_mut(self.steps >> self.merges) {
            Some(last) => *last = last.and(point),
            None => self.points.push(point),
        }
        self.steps += 1;
    }

    pub fn mark_edit(&mut self) {
        if let Some(last) = self.points.last_mut() {
            last.is_edited = true;
        }
    }

    pub fn points(&self) -> &[Point] {
        &self.points
    }

    pub fn seconds_per_point(&self) -> f32 {
        (1 << self.merges) as f32 / STEPS_PER_SECOND as f32
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_hour_fits_and_one_clipped_step_keeps_its_time_and_depth() {
        let mut timeline = Timeline::default();
        for step in 0..36_000 {
            let clipped_db = if step == 12_345 { 8.6 } else { 0.0 };
            timeline.add(Point { short_term: [-14.0; 2], clipped_db, is_edited: false });
        }
        let (points, pitch) = (timeline.points(), timeline.seconds_per_point());
        let place = points.iter().position(|point| point.clipped_db == 8.6).unwrap();
        assert!(
            points.len() <= MOST_POINTS && (points.len() as f32 * pitch - 3600.0).abs() < pitch
        );
        assert!((place as f32 * pitch - 1234.5).abs() < pitch);
    }
}
