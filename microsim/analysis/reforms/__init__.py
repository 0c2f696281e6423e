"""What a change does: comparing, solving, sweeping and varying scenarios."""
