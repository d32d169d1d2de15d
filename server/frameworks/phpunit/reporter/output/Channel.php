<?php

namespace PhptestLs;

/**
 * Writes events as JSON, in frames of `<token><process id><+ or .><part of the JSON>\n`. The dot ends an event.
 */
final class Channel
{
    /** A write of up to 4,096 bytes to a pipe is atomic, even if other processes write to it too. */
    private const FRAME_BYTES = 4000;
    private const LONGEST_TEXT = 1048576;

    /** @var int|false */
    private $process;
    /** @var string */
    private $prefix;
    /** @var resource|false */
    private $stream;
    /** @var bool */
    private $isHolding = false;
    /** @var string */
    private $held = '';

    public function __construct(string $token, string $target)
    {
        $this->process = getmypid();
        $this->prefix = $token . $this->process;
        $this->stream = fopen($target, 'ab');
    }

    /** @param array<string, mixed> $event */
    public function send(array $event): void
    {
        $this->sendJson(self::json($event));
    }

    /** @param array<string, mixed> $fields */
    public static function json(array $fields): string
    {
        // artisan passes its child's output through a formatter that would take `<` for the start of a tag.
        $options = JSON_HEX_TAG | JSON_UNESCAPED_SLASHES;
        $json = json_encode($fields, $options);
        if ($json === false) {
            array_walk_recursive($fields, static function (&$value): void {
                $value = is_string($value) ? self::utf8($value) : $value;
            });
            $json = (string) json_encode($fields, $options);
        }
        return $json;
    }

    public function sendJson(string $json): void
    {
        for ($from = 0; strlen($json) - $from > self::FRAME_BYTES; $from += self::FRAME_BYTES) {
            $this->write($this->prefix . '+' . substr($json, $from, self::FRAME_BYTES) . "\n");
        }
        $this->write($this->prefix . '.' . substr($json, $from) . "\n");
    }

    /** Buffers frames until `release`, to save writes. Nothing else may print in between. */
    public function hold(): void
    {
        $this->isHolding = true;
    }

    public function release(): void
    {
        $this->isHolding = false;
        if ($this->held !== '') {
            $this->flush();
        }
    }

    private function write(string $frame): void
    {
        if (strlen($this->held) + strlen($frame) > self::FRAME_BYTES) {
            $this->flush();
        }
        $this->held .= $frame;
        if (!$this->isHolding) {
            $this->flush();
        }
    }

    private function flush(): void
    {
        // A process forked by a test may return into the runner. Its events are not results of this run.
        if ($this->held !== '' && getmypid() !== $this->process) {
            $this->held = '';
        }
        while ($this->held !== '' && is_resource($this->stream) && ($length = fwrite($this->stream, $this->held))) {
            $this->held = (string) substr($this->held, $length);
        }
        $this->held = '';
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

    /**
     * Cuts the middle out of a very long text. Call it before copying any text from the project: a test may have used
     * most of PHP's memory to build it.
     */
    public static function shortened(string $text): string
    {
        $surplus = strlen($text) - self::LONGEST_TEXT;
        $half = self::LONGEST_TEXT / 2;
        return $surplus > 0 ? substr($text, 0, $half) . " … $surplus bytes left out … " . substr($text, -$half) : $text;
    }
}
