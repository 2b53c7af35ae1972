//! Reads a date as reports print it, with or without its time of day.

use std::sync::LazyLock;

use chrono::{NaiveDate, NaiveTime};
use regex::Regex;

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

#[derive(Clone, Copy, Debug)]
pub(crate) struct PrintedDate {
    /// With the day first, and with the month first. They differ only for such as "03/04/2026".
    pub readings: [Option<NaiveDate>; 2],
    pub time: Option<NaiveTime>,
}

impl PrintedDate {
    /// `text` is a date and no more: "14MAR26:09:26", "9:26 PM Saturday, March 14, 2026".
    pub(crate) fn read(text: &str) -> Option<Self> {
        static PATTERNS: LazyLock<[Regex; 2]> = LazyLock::new(|| {
            [r"(?:^|[ ,t]|[0-9]{2}(:))([0-9]{1,2}):([0-9]{2})(?::[0-9]{2})? ?([ap]m)?", "[0-9]+"]
                .map(|pattern| Regex::new(pattern).expect("the pattern is valid"))
        });
        let ([clock, digits], mut text) = (&*PATTERNS, text.to_lowercase());
        let mut time = None;
        if let Some(found) = clock.captures(&text) {
            let hour: u32 = found[2].parse().ok()?;
            let hour = match found.get(4).map(|half| half.as_str()) {
                Some(half) => hour % 12 + if half == "pm" { 12 } else { 0 },
                None => hour,
            };
            time = NaiveTime::from_hms_opt(hour, found[3].parse().ok()?, 0);
            let whole = found.get_match();
            let start = found.get(1).map_or(whole.start(), |colon| colon.start());
            text = format!("{} {}", &text[..start], &text[whole.end()..]);
        }
        let numbers = digits.find_iter(&text).map(|number| number.as_str().parse().ok());
        let numbers: Vec<u32> = numbers.collect::<Option<_>>()?;
        let month = (1..).zip(MONTHS).find(|(_, name)| text.contains(name));
        let date = |year: u32, month, day| {
            let year = if year < 100 { year + 2000 } else { year };
            NaiveDate::from_ymd_opt(year.try_into().ok()?, month, day)
        };
        let readings = match (month, &numbers[..]) {
            (Some((month, _)), &[day, year]) => [date(year, month, day); 2],
            (None, &[year @ 1000..=9999, month, day]) => [date(year, month, day); 2],
            (None, &[one, other, year]) => [date(year, other, one), date(year, one, other)],
            _ => return None,
        };
        (readings != [None; 2]).then_some(Self { readings, time })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<String> {
        let PrintedDate { readings, time } = PrintedDate::read(text)?;
        Some(format!("{readings:?} {time:?}").replace("Some", ""))
    }

    #[test]
    fn each_form_of_one_moment_reads_the_same() {
        for text in [
            "14MAR2026 21:26",
            "14MAR26:21:26:01",
            "14-Mar-2026, 9:26 pm",
            "21:26  Saturday, March 14, 2026",
            "21:26:59 14MAR2026",
            "2026-03-14T21:26:00",
            "2026年 3月14日 21:26",
        ] {
            assert_eq!(read(text).unwrap(), "[(2026-03-14), (2026-03-14)] (21:26:00)", "{text}");
        }
    }

    #[test]
    fn a_date_in_digits_may_have_two_readings_or_none() {
        assert_eq!(read("03/04/2026").unwrap(), "[(2026-04-03), (2026-03-04)] None");
        assert_eq!(read("14.03.2026").unwrap(), "[(2026-03-14), None] None");
        assert_eq!([read("31FEB2026"), read("09:26"), read("14.30.26")], [None, None, None]);
    }
}
