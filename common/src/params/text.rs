//! Values to text, and back from text as people type it.

use super::parameter::{Kind, Parameter, Unit};

impl Unit {
    pub fn suffix(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Decibels => " dB",
            Self::Percent => " %",
            Self::Times => "x",
            Self::Bits => " bits",
            Self::Hertz => " Hz",
        }
    }

    fn spellings(self) -> &'static [&'static str] {
        match self {
            Self::None => &[],
            Self::Decibels => &["dbfs", "dbtp", "db"],
            Self::Percent => &["%"],
            Self::Times => &["x", "×"],
            Self::Bits => &["bits", "bit"],
            Self::Hertz => &["hz"],
        }
    }
}

impl Parameter {
    /// The value as people read it, with its unit.
    pub fn display(&self, value: f32) -> String {
        self.display_bare(value) + self.unit.suffix()
    }

    pub fn display_bare(&self, value: f32) -> String {
        let value = self.nearest(value);
        if let Some(name) = self.choices().get(value as usize) {
            return name[..1].to_uppercase() + &name[1..];
        }
        let value = (value * 100.0).round() / 100.0 + 0.0;
        let whole_decibels = self.unit == Unit::Decibels && value.fract() == 0.0;
        if whole_decibels { format!("{value:.1}") } else { value.to_string() }
    }

    /// What the parameter takes, such as "-24 to 0 dB".
    pub fn describe_values(&self) -> String {
        let (low, high) = self.bounds();
        match self.kind {
            Kind::Continuous(_) => format!("{low} to {high}{}", self.unit.suffix()),
            Kind::Whole(_) => format!("a whole number from {low} to {high}"),
            Kind::Choice(_) | Kind::Switch => format!("one of {}", self.choices().join(", ")),
        }
    }

    /// For flags and files, where a value out of range is a mistake.
    pub fn parse(&self, text: &str) -> Result<f32, String> {
        let (low, high) = self.bounds();
        let fits = |value: &f32| {
            let continuous = matches!(self.kind, Kind::Continuous(_));
            (low..=high).contains(value) && (continuous || value.fract() == 0.0)
        };
        let value = self.read_text(text).filter(fits);
        value.ok_or_else(|| format!("{} must be {}", self.id, self.describe_values()))
    }

    /// For a control, where a number out of range means its end.
    pub fn parse_nearest(&self, text: &str) -> Option<f32> {
        self.read_text(text).map(|value| self.nearest(value))
    }

    fn read_text(&self, text: &str) -> Option<f32> {
        let text = text.trim().to_lowercase().replace(',', ".").replace('−', "-");
        let without_unit = self.unit.spellings().iter().find_map(|unit| text.strip_suffix(unit));
        let text = match (&self.kind, without_unit.unwrap_or(&text).trim_end()) {
            (Kind::Switch, "true" | "yes" | "1") => "on",
            (Kind::Switch, "false" | "no" | "0") => "off",
            (_, text) => text,
        };
        let kilo = text.strip_suffix('k').filter(|_| self.unit == Unit::Hertz);
        let (text, scale) = kilo.map_or((text, 1.0), |text| (text.trim_end(), 1000.0));
        match self.choices() {
            [] => {
                text.parse().ok().map(|value: f32| value * scale).filter(|value| value.is_finite())
            }
            names => names.iter().position(|&name| name == text).map(|index| index as f32),
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::params::table::*;

    #[test]
    fn text_parses_as_people_type_it() {
        for text in ["-1.5", "-1,5", " -1.5 dB ", "-1.50dbfs", "−1.5 DB"] {
            assert_eq!(CEILING.parse(text), Ok(-1.5), "{text}");
        }
        for text in ["1500", "1500 Hz", "1.5k", "1,5 kHz"] {
            assert_eq!(SPLIT2.parse(text), Ok(1500.0), "{text}");
        }
        assert_eq!(
            [SOLO.parse("off"), SOLO.parse("3"), BANDS.parse("3")],
            [Ok(0.0), Ok(3.0), Ok(3.0)]
        );
        assert_eq!(DRIVE.parse("+12"), Ok(12.0));
        assert_eq!(MIX.parse("50%"), Ok(50.0));
        assert_eq!([FRONT.parse("8x"), FRONT.parse("8")], [Ok(3.0), Ok(3.0)]);
        assert_eq!([FACTOR.parse("8 X"), BITS.parse("8 bit")], [Ok(8.0), Ok(8.0)]);
        assert_eq!([DELTA.parse("True"), GUARD.parse("True")], [Ok(1.0), Ok(2.0)]);
    }

    #[test]
    fn wrong_text_is_refused_with_what_would_do() {
        assert_eq!(CEILING.parse("1"), Err("ceiling must be -24 to 0 dB".into()));
        assert_eq!(FRONT.parse("3"), Err("front must be one of 1, 2, 4, 8, 16".into()));
        assert!(FACTOR.parse("2.5").is_err());
        assert_eq!(CEILING.parse_nearest("1"), Some(0.0));
        for text in ["", "nan", "inf", "loud", "3 %", "3k"] {
            assert_eq!(DRIVE.parse_nearest(text), None);
        }
    }

    #[test]
    fn every_displayed_value_parses_back() {
        for parameter in ALL {
            let (low, high) = parameter.bounds();
            for step in 0..=777 {
                let value = parameter.nearest(low + (high - low) * step as f32 / 777.0);
                let text = parameter.display(value);
                let parsed = parameter.parse(&text).unwrap();
                assert!((parsed - value).abs() < 0.0051, "{text}");
                assert_eq!(parameter.display(parsed), text);
                assert_eq!(
                    parameter.at_share(parameter.share_of(value)),
                    value,
                    "as a host's share"
                );
            }
        }
    }
}
