<?php

namespace PhptestLs;

/**
 * Reports how PHP ended: the fatal error, if there was one, and whether a shutdown function called `exit`.
 */
final class Ending
{
    /** A shutdown function can register another, as Symfony's bridge does to come last. */
    private const SHUTDOWN_ROUNDS = 8;

    /** @var Channel */
    private $channel;
    /** @var bool */
    private $hasFailed = false;

    public function __construct(Channel $channel)
    {
        $this->channel = $channel;
    }

    public function fatal(string $message, string $file, int $line): void
    {
        if (!$this->hasFailed) {
            $message = Channel::shortened($message);
            $this->channel->send(['type' => 'fatal', 'message' => $message, 'place' => compact('file', 'line')]);
        }
        $this->hasFailed = true;
    }

    /** @param bool $wasLoading Whether the runner was still loading its tests. */
    public function findFatalError(bool $wasLoading): void
    {
        $error = error_get_last();
        $isFatal = $error && $error['type'] & (E_ERROR | E_PARSE | E_CORE_ERROR | E_COMPILE_ERROR | E_USER_ERROR);
        if ($isFatal) {
            // After memory has run out, there is none left to report it with.
            ini_set('memory_limit', '-1');
        }
        if ($wasLoading) {
            $this->findSyntaxError();
        }
        if ($error && $isFatal) {
            // For an uncaught exception, the first line says where it was originally thrown.
            preg_match('/^(Uncaught .*?) in ([^\n]+):(\d+)\nStack trace:/s', $error['message'], $thrown);
            [, $message, $file, $line] = $thrown ?: [null, $error['message'], $error['file'], $error['line']];
            $this->fatal("Fatal error: $message", $file, (int) $line);
        }
    }

    /** Call from a shutdown function. After one that calls `exit`, PHP runs no other, and the event is not sent. */
    public function reportShutdown(int $round = 0): void
    {
        if ($round === self::SHUTDOWN_ROUNDS) {
            $this->channel->send(['type' => 'shutDown']);
        } else {
            register_shutdown_function([$this, 'reportShutdown'], $round + 1);
        }
    }

    /** The runner catches a test file's ParseError and ends without an event, but the file counts as included. */
    private function findSyntaxError(): void
    {
        $own = preg_grep('~[\\\\/]vendor[\\\\/]|^phar:~', get_included_files(), PREG_GREP_INVERT) ?: [];
        foreach (array_reverse(array_slice($own, -20)) as $file) {
            try {
                \count(token_get_all(is_file($file) ? (string) file_get_contents($file) : '', TOKEN_PARSE));
            } catch (\ParseError $error) {
                $this->fatal('ParseError: ' . $error->getMessage(), $file, $error->getLine());
            }
        }
    }
}
