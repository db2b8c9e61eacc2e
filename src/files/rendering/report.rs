//! What a render has to say of one file.

use super::levels::Levels;
use super::target::Found;
use crate::files::spec::Spec;

pub struct Report {
    /// The output's shape, with its true length.
    pub spec: Spec,
    pub before: Levels,
    pub after: Levels,
    pub found: Option<Found>,
    /// Whether the input has a loop of its own that spans all of it.
    pub is_marked_as_loop: bool,
    pub warnings: Vec<String>,
}

impl Report {
    pub fn describe_levels(&self) -> String {
        let values = self.found.iter().flat_map(Found::values);
        let values: String = values.map(|(id, db)| format!(", {id} {db:.2} dB")).collect();
        Levels::describe(&[self.before, self.after]) + &values
    }
}
