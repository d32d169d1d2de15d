<?php

namespace PhptestLs;

require_once __DIR__ . '/PrivateMembers.php';

/**
 * The core of the reporter reports tests and their results. Every other feature is an "extra", and runs through
 * `attempt`. An extra that fails is switched off for the rest of the process. `Extra` in events.ts has the same names.
 */
final class Extras
{
    /** Adding the core to the runner, and naming tests. Without it the server reads the runner's TeamCity log. */
    public const REPORTING = 'reporting';
    /** Reading and filtering the loaded suite. Without it the server selects tests with `--filter`. */
    public const CHOOSING = 'choosing';
    public const GROUPS = 'groups';
    public const UNUSED_DATA = 'unusedData';
    public const LOAD_ERRORS = 'loadErrors';
    public const WARNINGS = 'warnings';
    public const EXIT_CODE = 'exitCode';
    public const OUTPUT_SOURCES = 'outputSources';
    public const DUMPS = 'dumps';
    public const PLACES = 'places';
    public const LARAVEL = 'laravel';
    public const LOADED_FILES = 'loadedFiles';
    public const RECORDING = 'recording';
    public const WARM_RUN_SUPPORT = 'warmRunSupport';

    /** @var Channel */
    private $channel;
    /** @var array<string, bool> Holds only the extras that have been tried. */
    private $isOn = [];
    /** @var \Closure */
    private $errorHandler;
    /** @var bool Whether the process is ending so that the server can start it in another way. */
    public $hasDeclined = false;

    public function __construct(Channel $channel)
    {
        $this->channel = $channel;
        $this->errorHandler = static function (int $type, string $message, string $file, int $line): bool {
            if ($type & error_reporting() & (E_WARNING | E_NOTICE)) {
                throw new \ErrorException($message, 0, $type, $file, $line);
            }
            return true;
        };
    }

    public function isOn(string $extra): bool
    {
        return $this->isOn[$extra] ?? true;
    }

    /**
     * Neither an exception nor a PHP warning of `work` reaches the runner or the project's error handler.
     *
     * @template T
     * @param callable(): T $work
     * @return T|null Null if the extra is off.
     */
    public function attempt(string $extra, callable $work)
    {
        if (!($this->isOn[$extra] ?? true)) {
            return null;
        }
        set_error_handler($this->errorHandler);
        try {
            if (!isset($this->isOn[$extra])) {
                $this->isOn[$extra] = true;
                PrivateMembers::check($extra);
            }
            return $work();
        } catch (\Throwable $error) {
            $this->switchOff($extra, $error);
            return null;
        } finally {
            restore_error_handler();
        }
    }

    public function switchOff(string $extra, \Throwable $cause): void
    {
        if ($this->isOn($extra)) {
            $this->isOn[$extra] = false;
            $detail = "{$cause->getMessage()} ({$cause->getFile()}:{$cause->getLine()})";
            $this->channel->send(['type' => 'extraOff', 'extra' => $extra, 'detail' => $detail]);
        }
    }

    /**
     * Ends PHP before the first test, because this run cannot do without an extra that is off.
     *
     * @param 'reporting'|'choosing' $work What the server is to do by the runner's own options.
     */
    public function decline(string $work): void
    {
        $this->hasDeclined = true;
        $this->channel->send(['type' => 'declined', 'work' => $work]);
        $this->channel->release();
        exit(2);
    }
}
