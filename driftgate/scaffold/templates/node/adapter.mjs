import { serve } from "./driftgate-adapter.mjs";
// Import your own code here, after the line above.

serve({
  name: "my-app",
  operations: {
    // One line for each operation that you implement: "contract.operation": (args) => yourFunction(args),
  },
});
