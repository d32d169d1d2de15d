<?php

namespace PhptestLs;

use PHPUnit\Event\EventFacadeIsSealedException;
use PHPUnit\Event\Facade;
use PHPUnit\PhptestLs\Listener;
use PHPUnit\TextUI\Configuration\Registry;

require_once __DIR__ . '/Internals.php';
require_once __DIR__ . '/Plan.php';

/**
 * What bootstrap.php does before and after it loads the project's own bootstrap.
 */
final class Startup
{
    /** @var string */
    private $folder;
    /** @var string */
    private $projectBootstrap = '';
    /** @var Reporter|null */
    private $reporter;
    /** @var Listener|null */
    private $listener;

    private function __construct(string $folder)
    {
        $this->folder = $folder;
    }

    public static function in(string $folder): self
    {
        // Not a static property, which PHPUnit would try to back up and restore around each test.
        static $startup;
        return $startup = $startup ?? new self($folder);
    }

    /** Returns whether the project has a bootstrap. */
    public function begin(): bool
    {
        $note = $this->folder . '/bootstrap.txt';
        // The process of an isolated or a .phpt test loads the bootstrap again. Its parent reports for it.
        if (!self::isLoadedByRunner()) {
            $this->projectBootstrap = (string) file_get_contents($note);
            return $this->projectBootstrap !== '';
        }

        require_once __DIR__ . '/Reporter.php';
        $plan = Plan::read($this->folder);
        foreach ($plan->hiddenVariables as $name) {
            // PHP restores the variable when the script has ended, before it shuts down.
            putenv($name);
            unset($_SERVER[$name], $_ENV[$name]);
        }
        $reporter = $this->reporter = new Reporter($plan);
        $configuration = $reporter->extras->attempt(Extras::REPORTING, function () use ($plan, $reporter): ?string {
            return $this->listen($plan, $reporter);
        }) ?? $plan->configuration;
        if (!$reporter->extras->isOn(Extras::REPORTING)) {
            $reporter->extras->decline(Extras::REPORTING);
        }
        $this->projectBootstrap = $plan->bootstrap ?? self::bootstrapNamedIn($configuration);
        if (!is_file($note)) {
            file_put_contents($note, $this->projectBootstrap);
        }
        if ($this->projectBootstrap !== '' && stream_resolve_include_path($this->projectBootstrap) === false) {
            // If we threw an exception, the runner would print a stack trace through our files.
            echo "Cannot open bootstrap script \"$this->projectBootstrap\"\n";
            exit(2);
        }
        return $this->projectBootstrap !== '';
    }

    public function projectBootstrap(): string
    {
        return $this->projectBootstrap;
    }

    public function fail(\Throwable $error): void
    {
        if ($this->reporter) {
            $message = get_class($error) . ': ' . $error->getMessage();
            $this->reporter->ending->fatal($message, $error->getFile(), $error->getLine());
        }
        for (; $error; $error = $error->getPrevious()) {
            $this->leaveTraceOf($error);
        }
    }

    public function end(): void
    {
        if ($this->reporter) {
            $this->reporter->record(static function (Evidence $evidence): void {
                $evidence->bootstrapEnds();
            });
        }
        if ($this->listener) {
            $this->listener->afterBootstrap($this->projectBootstrap);
        }
    }

    /** The runner loads a bootstrap from inside a method. An isolated test's script loads it from the top level. */
    private static function isLoadedByRunner(): bool
    {
        $classes = array_column(debug_backtrace(DEBUG_BACKTRACE_IGNORE_ARGS), 'class');
        return !function_exists('__phpunit_run_isolated_test') && array_diff($classes, [self::class]) !== [];
    }

    /** Removes our bootstrap.php from the stack trace that the runner is about to print. */
    private function leaveTraceOf(\Throwable $error): void
    {
        $isOurs = function ($path): bool {
            return is_string($path) && dirname($path) === $this->folder;
        };
        $trace = [];
        foreach ($error->getTrace() as $frame) {
            if (!$isOurs($frame['file'] ?? null)) {
                $trace[] = $isOurs($frame['args'][0] ?? null) ? ['args' => [$this->projectBootstrap]] + $frame : $frame;
            }
        }
        Internals::write($error, 'trace', $trace);
    }

    /** Returns the runner's configuration file, where it can tell. */
    private function listen(Plan $plan, Reporter $reporter): ?string
    {
        $command = Internals::caller('PHPUnit\TextUI\Command');
        if ($command) {
            require_once __DIR__ . '/Listener.php';
            $this->listener = new Listener($plan, $reporter, $command);
            return $this->listener->configurationFile();
        }
        // The main process of ParaTest 6 has neither a command nor events.
        if (!class_exists(Registry::class)) {
            return null;
        }
        require_once __DIR__ . '/Tracer.php';
        $tracer = new Tracer($plan, $reporter);
        try {
            // Up to 10.0.16, the facade is static.
            (method_exists(Facade::class, 'instance') ? Facade::instance() : new Facade())->registerTracer($tracer);
        } catch (EventFacadeIsSealedException $sealed) {
            // The main process of Pest's --parallel seals the facade before it loads the bootstrap.
            Internals::read(Facade::instance(), 'deferringDispatcher')->registerTracer($tracer);
        }
        return Registry::get()->hasConfigurationFile() ? Registry::get()->configurationFile() : null;
    }

    /**
     * Reads the project's bootstrap from the configuration file. The runner no longer has it, since ours replaced it.
     */
    private static function bootstrapNamedIn(?string $configuration): string
    {
        $document = new \DOMDocument();
        if ($configuration === null || !@$document->loadXML((string) file_get_contents($configuration))) {
            return '';
        }
        $written = $document->documentElement ? trim($document->documentElement->getAttribute('bootstrap')) : '';
        $isAbsolute = preg_match('~^(?:/|\\\\|[A-Za-z]:[\\\\/]|\w+://)~', $written);
        return $written === '' || $isAbsolute ? $written : dirname((string) realpath($configuration)) . '/' . $written;
    }
}
