// Recognises the messages in which PHP or a runner says that a class, function or constant is undefined.

const name = String.raw`["'\x60]?\\?([\w\\\x80-\uffff]+)`;

const patterns = [
  new RegExp(`(?:class|interface|trait|enum)(?: or interface)? ${name}["']? (?:not found|does not exist)`, 'i'),
  new RegExp(`(?:undefined (?:function|constant)|cannot stub or mock class or interface) ${name}`, 'i'),
  new RegExp(`function ${name}(?:["'] not found or invalid|\\(\\) does not exist)`, 'i'),
  /dataset with the name `(.+)` does not exist/,
  /Method "(\w+)" does not exist in /,
];

export function undefinedNameIn(message: string): string | undefined {
  return patterns.map((pattern) => pattern.exec(message)?.[1]).find(Boolean);
}
