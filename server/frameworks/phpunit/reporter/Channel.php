<?php

namespace PhptestLs;

/**
 * Writes events as JSON, in frames of `<token><process id><+ or .><part of the JSON>\n`. The dot ends an event.
 */
final class Channel
{
    /** A pipe keeps a write of up to 4,096 bytes whole, whoever else writes to it. */
    private const FRAME_BYTES = 4000;
    private const LONGEST_TEXT = 1048576;

    /** @var string */
    private $prefix;
    /** @var resource|false */
    private $stream;

    public function __construct(string $token, string $target)
    {
        $this->prefix = $token . getmypid();
        $this->stream = fopen($target, 'ab');
    }

    /** @param array<string, mixed> $event */
    public function send(array $event): void
    {
        // artisan passes its child's output through a formatter that would take `<` for the start of a tag.
        $options = JSON_HEX_TAG | JSON_UNESCAPED_SLASHES;
        $json = json_encode($event, $options);
        if ($json === false || strlen($json) > self::LONGEST_TEXT) {
            array_walk_recursive($event, static function (&$value): void {
                $value = is_string($value) ? self::utf8(self::shortened($value)) : $value;
            });
            $json = (string) json_encode($event, $options);
        }
        $parts = str_split($json, self::FRAME_BYTES);
        foreach ($parts as $index => $part) {
            $frame = $this->prefix . ($index === count($parts) - 1 ? '.' : '+') . $part . "\n";
            while ($frame !== '' && is_resource($this->stream) && ($length = fwrite($this->stream, $frame))) {
                $frame = (string) substr($frame, $length);
            }
        }
    }

    /** PHP's strings are bytes. A byte that is not valid UTF-8 is read as Latin-1, as the server reads source files. */
    public static function utf8(string $bytes): string
    {
        if (preg_match('//u', $bytes)) {
            return $bytes;
        }
        $sequence = '/[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/';
        return (string) preg_replace_callback($sequence, static function (array $match): string {
            $isValid = preg_match('//u', $match[0]);
            return $isValid ? $match[0] : (string) mb_convert_encoding($match[0], 'UTF-8', 'ISO-8859-1');
        }, $bytes);
    }

    private static function shortened(string $text): string
    {
        $surplus = strlen($text) - self::LONGEST_TEXT;
        $half = self::LONGEST_TEXT / 2;
        return $surplus > 0 ? substr($text, 0, $half) . " … $surplus bytes left out … " . substr($text, -$half) : $text;
    }
}
