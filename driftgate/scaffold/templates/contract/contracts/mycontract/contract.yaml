version: 1
summary: Say in one line what mycontract governs.
