export class AppError extends Error {
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}
