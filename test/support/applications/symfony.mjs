// A real Symfony 7.4 application with Twig and Doctrine: a small shop, laid out as Symfony's recipes lay one out.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { resources } from '../laravel.mjs';
import { needs, needsPhpOf } from '../tools/needs.mjs';

const runners = fileURLToPath(new URL('../../../fixtures/runners', import.meta.url));

const configurationOf = (
  isNine,
) => `<phpunit bootstrap="tests/bootstrap.php"${isNine ? '' : ' failOnDeprecation="true"'}>
  <php>
    <server name="APP_ENV" value="test" force="true"/>
    <server name="SYMFONY_DEPRECATIONS_HELPER" value="max[self]=0"/>
  </php>
  <testsuites><testsuite name="shop"><directory>tests</directory></testsuite></testsuites>
${
  isNine
    ? `  <coverage><include><directory>src</directory></include></coverage>
  <listeners><listener class="Symfony\\Bridge\\PhpUnit\\SymfonyTestsListener"/></listeners>`
    : `  <source ignoreSuppressionOfDeprecations="true" ignoreIndirectDeprecations="true">
    <include><directory>src</directory></include>
    <deprecationTrigger><function>trigger_deprecation</function></deprecationTrigger>
  </source>
  <extensions><bootstrap class="Symfony\\Bridge\\PhpUnit\\SymfonyExtension"/></extensions>`
}
</phpunit>
`;

const skeleton = {
  '.env': 'APP_ENV=dev\nAPP_SECRET=shop\nDATABASE_URL=sqlite:///:memory:\n',
  '.env.test': "KERNEL_CLASS='App\\Kernel'\n",
  '.gitignore': '/var/\n/vendor/\n/config/reference.php\n/.phpunit.result.cache\n',
  'config/bundles.php': `<?php
return [
  Symfony\\Bundle\\FrameworkBundle\\FrameworkBundle::class => ['all' => true],
  Symfony\\Bundle\\TwigBundle\\TwigBundle::class => ['all' => true],
  Doctrine\\Bundle\\DoctrineBundle\\DoctrineBundle::class => ['all' => true],
];
`,
  'config/packages/framework.yaml':
    "framework:\n  secret: '%env(APP_SECRET)%'\nwhen@test:\n  framework:\n    test: true\n",
  'config/packages/twig.yaml': "twig:\n  strict_variables: true\n  globals:\n    title: 'The shop'\n",
  'config/packages/doctrine.yaml': `doctrine:
  dbal:
    url: '%env(DATABASE_URL)%'
  orm:
    controller_resolver:
      auto_mapping: false
    mappings:
      App:
        type: attribute
        dir: '%kernel.project_dir%/src/Entity'
        prefix: 'App\\Entity'
`,
  'config/routes.yaml': 'controllers:\n  resource: ../src/Controller/\n  type: attribute\n',
  'config/services.yaml': `parameters:
  shop.tax: 20
services:
  _defaults:
    autowire: true
    autoconfigure: true
    bind:
      int $taxPercent: '%shop.tax%'
  App\\:
    resource: '../src/'
    exclude: ['../src/Entity/', '../src/Kernel.php']
  logger:
    class: Psr\\Log\\NullLogger
`,
  'src/Kernel.php': `<?php namespace App;
class Kernel extends \\Symfony\\Component\\HttpKernel\\Kernel {
  use \\Symfony\\Bundle\\FrameworkBundle\\Kernel\\MicroKernelTrait;
}
`,
  'src/Service/Tax.php': `<?php namespace App\\Service;
class Tax {
  public function __construct(private int $taxPercent) {}
  public function gross(int $cents): int {
    return intdiv($cents * (100 + $this->taxPercent), 100);
  }
}
`,
  'src/EventSubscriber/ShopHeaderSubscriber.php': `<?php namespace App\\EventSubscriber;
use Symfony\\Component\\HttpKernel\\Event\\ResponseEvent;
class ShopHeaderSubscriber implements \\Symfony\\Component\\EventDispatcher\\EventSubscriberInterface {
  public static function getSubscribedEvents(): array {
    return [ResponseEvent::class => 'onResponse'];
  }
  public function onResponse(ResponseEvent $event): void {
    $event->getResponse()->headers->set('X-Shop', 'open');
  }
}
`,
  'src/Twig/MoneyExtension.php': `<?php namespace App\\Twig;
class MoneyExtension extends \\Twig\\Extension\\AbstractExtension {
  private const CURRENCY = 'EUR';
  public function getFilters(): array {
    return [new \\Twig\\TwigFilter('money', $this->money(...))];
  }
  public function money(int $cents, int $decimals = 2): string {
    return number_format($cents / 100, $decimals) . ' ' . self::CURRENCY;
  }
}
`,
  'templates/base.html.twig': '<h1>{{ title }}</h1>\n{% block body %}{% endblock %}\n',
  'tests/bootstrap.php': `<?php
require dirname(__DIR__) . '/vendor/autoload.php';
(new Symfony\\Component\\Dotenv\\Dotenv())->bootEnv(dirname(__DIR__) . '/.env');
`,
  'tests/ShopTestCase.php': `<?php namespace App\\Tests;
use Doctrine\\ORM\\EntityManagerInterface;
abstract class ShopTestCase extends \\Symfony\\Bundle\\FrameworkBundle\\Test\\WebTestCase {
  protected \\Symfony\\Bundle\\FrameworkBundle\\KernelBrowser $client;
  protected EntityManagerInterface $entities;
  protected function setUp(): void {
    $this->client = static::createClient();
    // The database is in memory, and would be lost with the kernel.
    $this->client->disableReboot();
    $this->entities = static::getContainer()->get('doctrine')->getManager();
    (new \\Doctrine\\ORM\\Tools\\SchemaTool($this->entities))->createSchema($this->entities->getMetadataFactory()->getAllMetadata());
  }
  protected function store(object $entity): object {
    $this->entities->persist($entity);
    $this->entities->flush();
    return $entity;
  }
}
`,
  'tests/Unit/TaxTest.php': `<?php namespace App\\Tests\\Unit;
class TaxTest extends \\PHPUnit\\Framework\\TestCase {
  public function testAddsTheTax(): void {
    $this->assertSame(110, (new \\App\\Service\\Tax(10))->gross(100));
  }
}
`,
};

function resourceFiles(Name) {
  const table = `${Name.toLowerCase()}s`;
  const one = `$item = $this->store(new ${Name}('First', 1000, 3));`;
  const get = (path) => `$this->client->request('GET', "/${table}${path}");`;
  const sell = `$this->client->request('POST', "/${table}/$item->id/sell");`;
  const tests = {
    ListsItems: [one, get(''), "$this->assertSelectorTextSame('li', 'First');"],
    ListsNothing: [get(''), `$this->assertSelectorTextSame('p', 'No ${table} yet');`],
    HasTheTitle: [get(''), "$this->assertSelectorTextSame('h1', 'The shop');"],
    SendsTheHeader: [get(''), "$this->assertResponseHeaderSame('X-Shop', 'open');"],
    ShowsTheGrossPrice: [one, get('/$item->id'), "$this->assertSelectorTextSame('.price', '12.00 EUR');"],
    ShowsTheStock: [one, get('/$item->id'), "$this->assertSelectorTextSame('.stock', '3 left');"],
    MissesAnUnknownItem: [get('/9'), '$this->assertResponseStatusCodeSame(404);'],
    SellsAnItem: [one, sell, `$this->assertSame('{"stock":2}', $this->client->getResponse()->getContent());`],
    SellsNothingThatIsSoldOut: [
      `$item = $this->store(new ${Name}('Last', 100));`,
      sell,
      '$this->assertResponseStatusCodeSame(409);',
    ],
  };
  const methods = Object.entries(tests).map(
    ([title, lines]) => `  public function test${title}(): void {\n    ${lines.join('\n    ')}\n  }\n`,
  );
  return {
    [`src/Entity/${Name}.php`]: `<?php namespace App\\Entity;
use Doctrine\\ORM\\Mapping as ORM;
#[ORM\\Entity]
class ${Name} {
  #[ORM\\Id, ORM\\GeneratedValue, ORM\\Column]
  public ?int $id = null;
  public function __construct(
    #[ORM\\Column] public string $name,
    #[ORM\\Column] public int $cents,
    #[ORM\\Column] public int $stock = 0,
  ) {}
  public function isSoldOut(): bool {
    return $this->stock < 1;
  }
}
`,
    [`src/Service/${Name}Service.php`]: `<?php namespace App\\Service;
use App\\Entity\\${Name};
class ${Name}Service {
  public function __construct(private \\Doctrine\\ORM\\EntityManagerInterface $entities, private Tax $tax) {}
  public function all(): array {
    return $this->entities->getRepository(${Name}::class)->findAll();
  }
  public function grossPrice(${Name} $item): int {
    return $this->tax->gross($item->cents);
  }
  public function sell(${Name} $item): int {
    if ($item->isSoldOut()) {
      throw new \\Symfony\\Component\\HttpKernel\\Exception\\ConflictHttpException('Sold out');
    }
    $item->stock -= 1;
    $this->entities->flush();
    return $item->stock;
  }
}
`,
    [`src/Controller/${Name}Controller.php`]: `<?php namespace App\\Controller;
use App\\Entity\\${Name};
use App\\Service\\${Name}Service;
use Symfony\\Component\\HttpFoundation\\Response;
use Symfony\\Component\\Routing\\Attribute\\Route;
class ${Name}Controller extends \\Symfony\\Bundle\\FrameworkBundle\\Controller\\AbstractController {
  public function __construct(private ${Name}Service $service) {}
  #[Route('/${table}', methods: 'GET')]
  public function index(): Response {
    return $this->render('${table}/index.html.twig', ['items' => $this->service->all()]);
  }
  #[Route('/${table}/{id}', methods: 'GET')]
  public function show(${Name} $item): Response {
    return $this->render('${table}/show.html.twig', ['item' => $item, 'price' => $this->service->grossPrice($item)]);
  }
  #[Route('/${table}/{id}/sell', methods: 'POST')]
  public function sell(${Name} $item): Response {
    return $this->json(['stock' => $this->service->sell($item)]);
  }
}
`,
    [`templates/${table}/index.html.twig`]: `{% extends 'base.html.twig' %}
{% block body %}
{% for item in items %}
  <li>{{ item.name }}</li>
{% else %}
  <p>No ${table} yet</p>
{% endfor %}
{% endblock %}
`,
    [`templates/${table}/show.html.twig`]: `{% extends 'base.html.twig' %}
{% block body %}
  <p class="price">{{ price|money }}</p>
  <p class="stock">{{ item.stock }} left</p>
{% endblock %}
`,
    [`tests/Controller/${Name}ControllerTest.php`]: `<?php namespace App\\Tests\\Controller;
use App\\Entity\\${Name};
class ${Name}ControllerTest extends \\App\\Tests\\ShopTestCase {
${methods.join('')}}
`,
  };
}

/**
 * Fills the empty folder `root`. On PHPUnit '9.6' Symfony's bridge is a listener, and on '11.5' an extension. Each of
 * the `size` resources has nine functional tests, and there is one unit test. `files` are written last.
 */
export function makeSymfonyApp(root, { phpunit = '11.5', size = 1, settings = {}, files = {} } = {}) {
  const isNine = phpunit === '9.6';
  const name = isNine ? 'symfony-phpunit-9' : 'symfony';
  needs(name, 'php-sqlite3');
  needsPhpOf(JSON.stringify(settings));
  const runner = join(runners, name);
  const copy = (how) => spawnSync('cp', [how, `${runner}/vendor/.`, join(root, 'vendor')]).status === 0;
  if (!copy('-al') && !copy('-af')) throw new Error('The Symfony runner is not installed: run npm test');
  const all = {
    ...skeleton,
    'composer.json': readFileSync(join(runner, 'composer.json')),
    'phpunit.xml.dist': configurationOf(isNine),
    '.phptest.json': JSON.stringify(settings),
    ...Object.assign({}, ...resources.slice(0, size).map(resourceFiles)),
    ...files,
  };
  for (const [name, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}
