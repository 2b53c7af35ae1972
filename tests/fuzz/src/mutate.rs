//! Changes to a case that mostly leave it RTF, so that they reach past the parser.

use std::ops::Range;

use fastrand::Rng;

use crate::{SETTINGS, seed, split};

/// One piece of RTF on each line. `#` stands for a number.
const DICTIONARY: &str = include_str!("../dictionary.txt");
const NUMBERS: &[i32] =
    &[0, 0, 1, 1, 2, 3, -1, 20, 100, -240, 720, 1_440, 5_000, 32_767, 2_000_000, -2_000_000];

/// libFuzzer's custom mutator.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let random = &mut Rng::with_seed(seed.into());
    if random.u8(..10) == 0 {
        return libfuzzer_sys::fuzzer_mutate(data, size, max_size);
    }
    let (letters, rtf) = split(&data[..size]);
    let (mut letters, mut rtf) = (letters.to_vec(), rtf.to_vec());
    if !rtf.starts_with(br"{\rtf") || random.u8(..100) == 0 {
        rtf = seed::abridged(random);
    }
    match random.u8(..12) {
        0 | 1 => letters.push(b'A' + random.u8(..SETTINGS.len() as u8)),
        2 if !letters.is_empty() => _ = letters.remove(random.usize(..letters.len())),
        _ => change(&mut rtf, random),
    }
    rtf.truncate(max_size.saturating_sub(200));
    let mut case = [letters, b"\n".into(), balanced(&rtf)].concat();
    case.truncate(max_size);
    data[..case.len()].copy_from_slice(&case);
    case.len()
}

fn change(rtf: &mut Vec<u8>, random: &mut Rng) {
    let starts: &[&[u8]] = match random.u8(..4) {
        0 => &[br"\trowd", br"\sect"],
        1 => &[br"\pard", br"\trowd", br"{\row", br"\cell"],
        _ => &[br"\", b"{", b"}"],
    };
    let is_start = |at: &usize| starts.iter().any(|start| rtf[*at..].starts_with(start));
    let places: Vec<usize> = (r"{\rtf1".len()..rtf.len()).filter(is_start).collect();
    if places.is_empty() {
        return;
    }
    let stretch = |random: &mut Rng| -> Range<usize> {
        let first = random.usize(..places.len());
        let count = if random.bool() { 1 } else { random.usize(1..8) };
        places[first]..places[(first + count).min(places.len() - 1)]
    };
    let (here, other) = (stretch(random), stretch(random));
    let (before, own) = (here.start..here.start, &rtf[here.clone()]);
    let (replaced, new) = match random.u8(..12) {
        0..3 => (here, Vec::new()),
        3 => (before, rtf[other].to_vec()),
        4 => (before, own.repeat(random.usize(1..4))),
        5 => (here, [b"{", own, b"}"].concat()),
        6 => return replace_everywhere(rtf, here, random),
        7 => (here, piece(random)),
        _ => (before, piece(random)),
    };
    rtf.splice(replaced, new);
}

/// Producers have habits, and so do to every row what they do to one.
fn replace_everywhere(rtf: &mut Vec<u8>, stretch: Range<usize>, random: &mut Rng) {
    let old = rtf[stretch].to_vec();
    let new = if random.bool() { Vec::new() } else { [piece(random), old.clone()].concat() };
    let mut rest = &std::mem::take(rtf)[..];
    while let Some((first, others)) = rest.split_first() {
        let after = rest.strip_prefix(&old[..]).filter(|_| !old.is_empty());
        rtf.extend(if after.is_some() { &new[..] } else { std::slice::from_ref(first) });
        rest = after.unwrap_or(others);
    }
}

fn piece(random: &mut Rng) -> Vec<u8> {
    let lines: Vec<&str> = DICTIONARY.lines().collect();
    let number = NUMBERS[random.usize(..NUMBERS.len())].to_string();
    (lines[random.usize(..lines.len())].replace('#', &number) + " ").into()
}

/// The file with one outermost group, closed at the end.
fn balanced(rtf: &[u8]) -> Vec<u8> {
    let (mut depth, mut is_escaped) = (0, false);
    let mut kept = Vec::with_capacity(rtf.len());
    for &byte in rtf {
        match byte {
            b'{' if !is_escaped => depth += 1,
            b'}' if !is_escaped && depth <= 1 => continue,
            b'}' if !is_escaped => depth -= 1,
            _ => {}
        }
        is_escaped = byte == b'\\' && !is_escaped;
        kept.push(byte);
    }
    kept.extend(std::iter::repeat_n(b'}', depth));
    kept
}
