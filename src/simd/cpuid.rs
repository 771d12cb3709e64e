//! What an x86-64 CPU says of itself.

use std::arch::x86_64::{__cpuid_count, CpuidResult};

/// A leaf of CPUID, or zeros if the CPU lacks it.
#[allow(unused_unsafe, reason = "older compilers need it")]
fn leaf(number: u32) -> CpuidResult {
    // SAFETY: every x86-64 CPU has the instruction.
    let (last, result) =
        unsafe { (__cpuid_count(number & 1 << 31, 0).eax, __cpuid_count(number, 0)) };
    if number <= last { result } else { CpuidResult { eax: 0, ebx: 0, ecx: 0, edx: 0 } }
}

/// Whether this CPU runs each AVX2 instruction in two halves. No feature tells that.
pub fn is_narrow() -> bool {
    has_narrow_units(&leaf(0).ebx.to_le_bytes(), leaf(1).eax)
}

/// The same, by the start of the vendor's name and the family and model in the first leaf.
fn has_narrow_units(vendor: &[u8; 4], signature: u32) -> bool {
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    let model = (signature >> 4 & 0xf) | (signature >> 12 & 0xf0);
    match vendor {
        // Excavator, Zen 1 and Zen+, and Hygon's Zen 1.
        b"Auth" | b"Hygo" => matches!((family, model), (0x15 | 0x18, _) | (0x17, ..0x30)),
        // Chips with only the small cores of Alder Lake or Meteor Lake.
        b"Genu" => matches!((family, model), (6, 0xbe | 0xaf | 0xb6)),
        _ => true,
    }
}

#[test]
fn narrow_units_are_known_by_family_and_model() {
    let (zen_1, zen_plus, zen_2, zen_3) = (0x80_0f12, 0x81_0f81, 0x83_0f10, 0xa0_0f11);
    let amd = [zen_1, zen_plus, zen_2, zen_3].map(|cpu| has_narrow_units(b"Auth", cpu));
    assert_eq!(amd, [true, true, false, false]);
    let (haswell, alder_lake, alder_lake_n) = (0x3_06c3, 0x9_0672, 0xb_06e0);
    let intel = [haswell, alder_lake, alder_lake_n].map(|cpu| has_narrow_units(b"Genu", cpu));
    assert_eq!(intel, [false, false, true]);
}
