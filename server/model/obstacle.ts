/** Something that keeps a project from being run. Its message tells the user the cause. */
export class Obstacle extends Error {}
