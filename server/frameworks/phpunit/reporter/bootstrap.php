<?php

// The runner loads this file in place of the project's bootstrap. Each process gets a copy, beside its plan.json.
// It sets no variable, since PHPUnit 9 turns a bootstrap's variables into globals.

require_once json_decode((string) file_get_contents(__DIR__ . '/plan.json'))->library . '/Startup.php';

if (PhptestLs\Startup::in(__DIR__)->begin()) {
    try {
        include_once PhptestLs\Startup::in(__DIR__)->projectBootstrap();
    } catch (Throwable $phptestBootstrapError) {
        PhptestLs\Startup::in(__DIR__)->fail($phptestBootstrapError);
        throw $phptestBootstrapError;
    }
}
PhptestLs\Startup::in(__DIR__)->end();
