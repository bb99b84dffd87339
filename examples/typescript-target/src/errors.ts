/** Input that the contract does not allow. The adapter reports an error with a `code` as a refusal. */
export class InvalidArgument extends Error {
  readonly code = "INVALID_ARGUMENT";
}
