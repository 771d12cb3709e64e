//! The floating-point state that the proofs assume: rounding to nearest, gradual underflow and no
//! traps. Any library in the process may have set another, and a new thread inherits it.

use std::marker::PhantomData;

/// Keeps this thread in the default state, and restores the one it had when dropped.
pub struct DefaultFloatState {
    /// If it was not the default.
    saved: Option<register::State>,
    this_thread: PhantomData<*const ()>,
}

impl DefaultFloatState {
    #[inline(always)]
    pub fn enter() -> Self {
        let saved =
            Some(register::read()).filter(|state| state & register::CONTROL != register::DEFAULT);
        if saved.is_some() {
            register::write(register::DEFAULT);
        }
        Self { saved, this_thread: PhantomData }
    }
}

impl Drop for DefaultFloatState {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(state) = self.saved {
            register::write(state);
        }
    }
}

/// MXCSR.
#[cfg(target_arch = "x86_64")]
pub(super) mod register {
    use std::arch::asm;

    pub type State = u32;
    /// All but the six flags that record exceptions.
    pub const CONTROL: State = !0x3f;
    pub const DEFAULT: State = 0x1f80;
    /// Rounding up, down and toward zero; flushing to zero; trapping on an inexact result.
    #[cfg(test)]
    pub const OTHERS: [State; 5] = [0x5f80, 0x3f80, 0x7f80, 0x9fc0, 0x0f80];

    #[inline(always)]
    pub fn read() -> State {
        let mut state = 0;
        // SAFETY: this writes the four bytes of `state` and nothing else.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut state, options(nostack, preserves_flags)) };
        state
    }

    #[inline(always)]
    pub fn write(state: State) {
        // SAFETY: the state is the default, or one that this thread had. The block may touch
        // memory, so no kernel's loads or stores move across it.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const state, options(nostack)) };
    }
}

/// FPCR.
#[cfg(target_arch = "aarch64")]
pub(super) mod register {
    use std::arch::asm;

    pub type State = u64;
    pub const CONTROL: State = !0;
    pub const DEFAULT: State = 0;
    /// Rounding up, down and toward zero; flushing to zero.
    #[cfg(test)]
    pub const OTHERS: [State; 4] = [1 << 22, 2 << 22, 3 << 22, 1 << 24];

    #[inline(always)]
    pub fn read() -> State {
        let state;
        // SAFETY: this only reads a register.
        unsafe { asm!("mrs {}, fpcr", out(reg) state, options(nostack, preserves_flags)) };
        state
    }

    #[inline(always)]
    pub fn write(state: State) {
        // SAFETY: as on x86-64.
        unsafe { asm!("msr fpcr, {}", in(reg) state, options(nostack)) };
    }
}

/// Other CPUs have no kernel.
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(super) mod register {
    pub type State = u32;
    pub const CONTROL: State = 0;
    pub const DEFAULT: State = 0;
    #[cfg(test)]
    pub const OTHERS: [State; 0] = [];

    pub fn read() -> State {
        DEFAULT
    }

    pub fn write(_: State) {}
}
