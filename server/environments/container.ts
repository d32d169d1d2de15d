/** A container with PHP, as described by the project's files. */
export interface Container {
  /** The name that users know it by: that of a tool, or of a Compose service. */
  name: string;
  /** The files that describe it, the main one first. */
  files: string[];
  /** Where its tool must be started. */
  folder: string;
  /** The value that the `command` setting would have. */
  command: string[];
  /** A local folder, and the same folder inside. */
  paths: [local: string, remote: string][];
  /** What the user types to start it. */
  start: string;
  /** For a container whose main process exits at once: the `command` that starts a new container for each run. */
  oneOffCommand?: string[];
  /** The folders inside that hold a volume of their own, and not the local folder. */
  volumes?: string[];
}
