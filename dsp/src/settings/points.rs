//! The points of a drawn curve, and their form as text.

use crate::error::Error;
use core::fmt;
use core::ops::RangeInclusive;
use core::str::FromStr;

/// The points that a drawn curve goes through, as `[input, output]` in shares of the ceiling.
///
/// The curve also goes through zero, never overshoots between two points, and is flat beyond the
/// outermost. If no input is negative, the negative half is the mirror image of the positive one.
///
/// ```
/// use rampdrive_dsp::{Points, Settings};
///
/// let mut settings = Settings::default();
/// (settings.drawn, settings.drive_db) = (true, 0.0);
/// settings.points = "0.3:0.4,0.8:0.7,1.6:0.9".parse()?;
/// assert_eq!(settings.points, Points::new(&[[0.3, 0.4], [0.8, 0.7], [1.6, 0.9]])?);
///
/// let mut levels = [-0.3, 0.8, 3.0];
/// settings.transfer(&mut levels);
/// assert_eq!(levels, [-0.4, 0.7, 0.9]);
/// # Ok::<(), rampdrive_dsp::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Points {
    /// The first `count` are in use, in the order of their inputs.
    pairs: [[f32; 2]; Self::MOST],
    count: usize,
}

impl Points {
    /// The most points that a curve can have.
    pub const MOST: usize = 16;
    /// The range of an input.
    pub const INPUT: RangeInclusive<f32> = -4.0..=4.0;
    /// The range of an output.
    pub const OUTPUT: RangeInclusive<f32> = -1.0..=1.0;
    /// Inputs lie at least this far from each other and from zero.
    pub const LEAST_GAP: f32 = 0.001;

    /// Takes `pairs` in any order. `[0.0, 0.0]` is on every curve, so it is left out.
    ///
    /// # Errors
    /// One of the variants of [`Error`] about points, which names the first that is wrong.
    pub fn new(pairs: &[[f32; 2]]) -> Result<Self, Error> {
        Self::collect(pairs.iter().copied().map(Ok))
    }

    /// The points in the order of their inputs.
    pub fn as_slice(&self) -> &[[f32; 2]] {
        &self.pairs[..self.count]
    }

    /// Whether the negative half mirrors the positive one, so that the curve makes no DC.
    pub fn is_mirrored(&self) -> bool {
        self.pairs[0][0] > 0.0
    }

    fn collect(pairs: impl Iterator<Item = Result<[f32; 2], Error>>) -> Result<Self, Error> {
        let mut points = Self { pairs: [[0.0; 2]; Self::MOST], count: 0 };
        for pair in pairs {
            points.insert(pair?)?;
        }
        if points.count == 0 { Err(Error::NoPoints) } else { Ok(points) }
    }

    fn insert(&mut self, point @ [input, output]: [f32; 2]) -> Result<(), Error> {
        if point == [0.0; 2] {
            return Ok(());
        }
        if !(Self::INPUT.contains(&input) && Self::OUTPUT.contains(&output)) {
            return Err(Error::PointOutOfRange(point));
        }
        // Decimal numbers that are just the gap apart may round to a little less.
        let is_near = |other: &&[f32; 2]| (other[0] - input).abs() < 0.999 * Self::LEAST_GAP;
        if let Some(&other) = self.as_slice().iter().chain(&[[0.0; 2]]).find(is_near) {
            return Err(Error::PointsTooClose(point, other));
        }
        let place = self.as_slice().partition_point(|other| other[0] < input);
        *self.pairs.get_mut(self.count).ok_or(Error::TooManyPoints(point))? = point;
        self.count += 1;
        self.pairs[place..self.count].rotate_right(1);
        Ok(())
    }
}

impl Default for Points {
    /// The one point `1:1`.
    fn default() -> Self {
        Self { pairs: [[1.0; 2]; Self::MOST], count: 1 }
    }
}

impl PartialEq for Points {
    fn eq(&self, other: &Self) -> bool {
        self.as_slice() == other.as_slice()
    }
}

impl FromStr for Points {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = |text: &str| text.trim().parse().ok();
        let pair = |text: &str| {
            let (input, output) = text.split_once(':')?;
            Some([number(input)?, number(output)?])
        };
        let pairs = text.trim().split_terminator(',').zip(1..);
        Self::collect(pairs.map(|(text, place)| pair(text).ok_or(Error::PointUnreadable(place))))
    }
}

impl fmt::Display for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, [input, output]) in self.as_slice().iter().enumerate() {
            write!(f, "{}{input}:{output}", if index == 0 { "" } else { "," })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Points {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Points({self})")
    }
}
