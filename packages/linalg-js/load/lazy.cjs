// Importing ml-matrix makes Node scan its CommonJS source for exports, which takes longer than Node's own start-up.
// `require` skips the scan, and can wait until the backend is used.
let library;

exports.mlMatrix = () => {
  library ??= require("ml-matrix");
  return library;
};
