//! The value of decimal text, by vector instructions that every CPU of its kind has.

/// The values of two runs of sixteen places. A change to any one byte changes one of them.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub fn sixteens(text: &[u8; 32]) -> [u64; 2] {
    use std::arch::x86_64::*;

    // SAFETY: SSE2 is part of x86-64, and each load takes half of the text.
    unsafe {
        let fours = |half: &[u8]| {
            let ones =
                _mm_sub_epi8(_mm_loadu_si128(half.as_ptr().cast()), _mm_set1_epi8(b'0' as i8));
            let tens =
                _mm_mullo_epi16(_mm_and_si128(ones, _mm_set1_epi16(0xff)), _mm_set1_epi16(10));
            let twos = _mm_add_epi16(tens, _mm_srli_epi16::<8>(ones));
            _mm_madd_epi16(twos, _mm_set1_epi32(100 | 1 << 16))
        };
        let fours = _mm_packs_epi32(fours(&text[..16]), fours(&text[16..]));
        let eights = _mm_madd_epi16(fours, _mm_set1_epi32(10_000 | 1 << 16));
        let high = _mm_mul_epu32(eights, _mm_set1_epi64x(100_000_000));
        std::mem::transmute(_mm_add_epi64(high, _mm_srli_epi64::<32>(eights)))
    }
}

/// The same, in stages that a compiler can turn into vector code.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub fn sixteens(text: &[u8; 32]) -> [u64; 2] {
    use std::array::from_fn;

    let ones = text.map(|byte| u16::from(byte.wrapping_sub(b'0')));
    let twos: [u32; 16] = from_fn(|i| (10 * ones[2 * i] + ones[2 * i + 1]).into());
    let fours: [u32; 8] = from_fn(|i| 100 * twos[2 * i] + twos[2 * i + 1]);
    let eights: [u64; 4] = from_fn(|i| (10_000 * fours[2 * i] + fours[2 * i + 1]).into());
    from_fn(|i| 100_000_000 * eights[2 * i] + eights[2 * i + 1])
}
