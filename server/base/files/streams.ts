// Recognises log destinations that are not files.

/** True for `php://stdout` or `compress.zlib://log.gz`, which only PHP can open, and for `/dev/stdout`. */
export function isStream(destination: string): boolean {
  return /^[a-z][\w.+-]+:\/\//i.test(destination) || isOutputStream(destination);
}

/** Standard output or standard error. */
export function isOutputStream(destination: string): boolean {
  return /^(?:php:\/\/(?:stdout|stderr|output|fd\/[12])|\/dev\/(?:stdout|stderr|fd\/[12])|\/proc\/self\/fd\/[12])$/i.test(
    destination,
  );
}
