//! Lengths on the page.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// At 1,024 units a twip, an advance in 1/2048 em at any half-point size is a whole number.
const PER_TWIP: i64 = 1024;
const PER_POINT: i64 = 20 * PER_TWIP;
const LONGEST_TYPED_POINTS: f64 = 22.0 * 72.0;

/// A distance on the page, finer than a twip because Word accumulates fractions.
///
/// Parses from a number with a unit: `6pt`, `2mm`, `0.5cm`, `0.1in` or `100tw` (twips).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Length(i64);

impl Length {
    pub(crate) const ZERO: Self = Self(0);

    pub(crate) const fn twips(twips: i32) -> Self {
        Self(twips as i64 * PER_TWIP)
    }

    /// The length of `units` 2048ths of an em in a font of `half_points`.
    pub(crate) const fn em_units(units: i64, half_points: u16) -> Self {
        Self(units * half_points as i64 * 5)
    }

    /// The nearest length to a number of points.
    pub fn from_points(points: f64) -> Self {
        Self((points.clamp(-1e9, 1e9) * PER_POINT as f64).round() as i64)
    }

    /// The length in points.
    pub fn points(self) -> f64 {
        self.0 as f64 / PER_POINT as f64
    }

    /// Points to two decimals, as reports print them.
    pub(crate) fn rounded_points(self) -> f64 {
        (self.points() * 100.0).round() / 100.0
    }

    pub(crate) fn floor_twips(self) -> i32 {
        let twips = self.0.div_euclid(PER_TWIP);
        twips.clamp(i32::MIN.into(), i32::MAX.into()) as i32
    }

    pub(crate) fn nearest_twip(self) -> Self {
        Self::twips((self + Self::twips(1) / 2).floor_twips())
    }

    /// How many thousandths of `whole` this is. Anything fills a `whole` of nothing.
    pub(crate) fn per_mille_of(self, whole: Self) -> i64 {
        if whole.0 <= 0 { 1000 } else { self.0.saturating_mul(1000) / whole.0 }
    }
}

impl Add for Length {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }
}

impl Sub for Length {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }
}

impl AddAssign for Length {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Length {
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Neg for Length {
    type Output = Self;
    fn neg(self) -> Self {
        Self::ZERO - self
    }
}

impl Mul<i64> for Length {
    type Output = Self;
    fn mul(self, factor: i64) -> Self {
        Self(self.0.saturating_mul(factor))
    }
}

impl Div<i64> for Length {
    type Output = Self;
    fn div(self, divisor: i64) -> Self {
        Self(self.0.checked_div(divisor).unwrap_or(0))
    }
}

impl Sum for Length {
    fn sum<I: Iterator<Item = Self>>(lengths: I) -> Self {
        lengths.fold(Self::ZERO, Add::add)
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let text = text.trim();
        let number = text.trim_end_matches(char::is_alphabetic);
        let invalid =
            || format!("`{text}` is not a length from 0 to 22in; write 6pt, 2mm, 0.1in or 100tw");
        let value: f64 = number.trim().parse().map_err(|_| invalid())?;
        let points = match text[number.len()..].to_ascii_lowercase().as_str() {
            "pt" => value,
            "mm" => value * 72.0 / 25.4,
            "cm" => value * 72.0 / 2.54,
            "in" => value * 72.0,
            "tw" | "twip" | "twips" => value / 20.0,
            "" if value == 0.0 => 0.0,
            _ => return Err(invalid()),
        };
        if (0.0..=LONGEST_TYPED_POINTS).contains(&points) {
            Ok(Self::from_points(points))
        } else {
            Err(invalid())
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}pt", self.rounded_points())
    }
}

impl Serialize for Length {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Length {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unit_parses() {
        for text in ["72pt", "25.4mm", "2.54 cm", "1IN", "1440tw"] {
            assert_eq!(text.parse(), Ok(Length::twips(1440)), "{text}");
        }
        assert_eq!("0".parse(), Ok(Length::ZERO));
    }

    #[test]
    fn what_is_not_a_length_is_refused() {
        for text in ["", "6", "pt", "-1pt", "23in", "NaN pt", "6 furlongs", "6é"] {
            assert!(text.parse::<Length>().is_err(), "{text}");
        }
    }

    #[test]
    fn an_em_is_the_font_size() {
        assert_eq!(Length::em_units(2048, 19), Length::twips(190));
    }
}
