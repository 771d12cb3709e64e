//! How pieces and digits line up. For each size of piece that repeats, so a table holds it.
//!
//! ```text
//! digits   |    0     |    1     |    2     |
//! pieces   |  0  |  1  |  2  |  3  |  4  |  5  |
//! ```

use crate::multiply::carry::{LINE_DIGITS, units};
use crate::natural::{Binary, Decimal, Radix};
use crate::simd::{LINE, Line};

/// The most pieces that start within one digit.
pub const MOST_STARTS: usize = 3;

pub struct Pattern {
    /// The bits, or decimal places, in a piece.
    pub places: usize,
    pub piece_base: f64,
    /// Each table holds one period.
    pub piece_lines: &'static [PieceLine],
    pub digit_lines: &'static [DigitLine],
}

/// For each piece of a line, the digit that holds its top place.
#[derive(Clone, Copy)]
pub struct PieceLine {
    /// Counted from the digit that the line starts in.
    pub digits: [u32; LINE],
    /// The digit times this is the part of it that lies above the piece.
    pub ratios: Line,
    /// What the digit is worth in the piece; zero if it starts in an earlier one.
    pub weights: Line,
    /// How many digits later the next line starts.
    pub advance: usize,
}

/// For the even digits of a line and for the odd ones, the pieces that start in each.
#[derive(Clone, Copy)]
pub struct DigitLine {
    /// Counted from the piece that the line starts in.
    pub first_pieces: [[u16; LINE]; 2],
    /// What that piece and the next ones are worth, in [`units`]; zero if they start later.
    pub weights: [[Line; MOST_STARTS]; 2],
    /// How many pieces later the next line starts.
    pub advance: usize,
}

macro_rules! patterns {
    ($radix:ty: $($places:literal)*) => {&[$(Pattern {
        places: $places,
        piece_base: power::<$radix>($places),
        piece_lines: &piece_lines::<$radix, { period(LINE * $places, <$radix>::PLACES) }>($places),
        digit_lines: &digit_lines::<$radix, { period(LINE_DIGITS * <$radix>::PLACES, $places) }>($places),
    }),*]};
}

/// Largest pieces first.
#[inline]
pub fn patterns<R: Radix>() -> &'static [Pattern] {
    static BINARY: &[Pattern] = patterns!(Binary: 22 21 20 19 18 17 16 15 14 13 12 11);
    static DECIMAL: &[Pattern] = patterns!(Decimal: 6 5 4 3);
    if R::BASE == Binary::BASE { BINARY } else { DECIMAL }
}

/// The lines of a period, round and round, from line `start` of a number.
#[inline(always)]
pub fn cycle<T>(period: &'static [T], start: usize) -> impl FnMut() -> &'static T {
    let mut next = if start == 0 { 0 } else { start % period.len() };
    move || {
        if next >= period.len() {
            next = 0;
        }
        next += 1;
        &period[next - 1]
    }
}

/// How many lines of `line_places` end where a `unit` does.
const fn period(line_places: usize, unit: usize) -> usize {
    let mut lines = 1;
    while !(lines * line_places).is_multiple_of(unit) {
        lines += 1;
    }
    lines
}

const fn piece_lines<R: Radix, const LEN: usize>(places: usize) -> [PieceLine; LEN] {
    assert!(
        R::BASE as f64 * power::<R>(places) <= (1u64 << 52) as f64,
        "weighted digits are exact"
    );
    let blank = PieceLine { digits: [0; _], ratios: Line::ZERO, weights: Line::ZERO, advance: 0 };
    let (mut lines, mut piece) = ([blank; LEN], 0);
    while piece < LINE * LEN {
        let (line, lane) = (&mut lines[piece / LINE], piece % LINE);
        let origin = (piece - lane) * places / R::PLACES;
        let (start, end) = (piece * places, (piece + 1) * places);
        let digit = (end - 1) / R::PLACES;
        line.digits[lane] = (digit - origin) as u32;
        line.ratios.0[lane] = 1.0 / power::<R>(end - digit * R::PLACES);
        if let Some(offset) = (digit * R::PLACES).checked_sub(start) {
            line.weights.0[lane] = power::<R>(offset);
        }
        line.advance = end / R::PLACES - origin;
        piece += 1;
    }
    lines
}

const fn digit_lines<R: Radix, const LEN: usize>(places: usize) -> [DigitLine; LEN] {
    assert!(MOST_STARTS * places >= R::PLACES);
    let blank = DigitLine { first_pieces: [[0; _]; 2], weights: [[Line::ZERO; _]; 2], advance: 0 };
    let (mut lines, mut digit) = ([blank; LEN], 0);
    while digit < LINE_DIGITS * LEN {
        let (line, place) = (&mut lines[digit / LINE_DIGITS], digit % LINE_DIGITS);
        let origin = (digit - place) * R::PLACES / places;
        let (start, end) = (digit * R::PLACES, (digit + 1) * R::PLACES);
        let (first, mut k) = (start.div_ceil(places), 0);
        line.first_pieces[place % 2][place / 2] = (first - origin) as u16;
        while (first + k) * places < end {
            let weight = power::<R>((first + k) * places - start);
            line.weights[place % 2][k].0[place / 2] = units::<R>(weight);
            k += 1;
        }
        line.advance = end / places - origin;
        digit += 1;
    }
    lines
}

const fn power<R: Radix>(places: usize) -> f64 {
    R::PLACE_BASE.pow(places as u32) as f64
}
