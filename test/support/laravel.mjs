// A real Laravel 12 application: the framework's own skeleton, with a small shop generated into it.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { needs, needsPhpOf } from './tools/needs.mjs';

const vendor = fileURLToPath(new URL('../../fixtures/runners/laravel/vendor', import.meta.url));
export const resources = 'Book Chair Lamp Plant Ticket Poster Cable Kettle Pencil Carpet Basket Candle'.split(' ');

/** Each is a name, and the body of a feature test. */
function featureTests(Name, table) {
  const one = `$item = ${Name}::factory()->create(['name' => 'First', 'cents' => 1000, 'stock' => 3]);`;
  return [
    [
      'lists items',
      `${one} $this->get('/${table}')->assertOk()->assertSee('<li>First</li>', false)->assertSee('The shop');`,
    ],
    ['lists nothing', `$this->get('/${table}')->assertSee('No ${table} yet');`],
    ['shows the gross price', `${one} $this->get("/${table}/$item->id")->assertSee('12.00 EUR');`],
    ['shows the stock', `${one} $this->get("/${table}/$item->id")->assertSee('3 left');`],
    ['misses an unknown item', `$this->get('/${table}/9')->assertNotFound();`],
    [
      'stores an item',
      `$this->post('/${table}', ['name' => 'New', 'cents' => 5])->assertRedirect('/${table}'); $this->assertDatabaseHas('${table}', ['name' => 'New', 'stock' => 0]);`,
    ],
    ['wants a name', `$this->post('/${table}', ['cents' => 5])->assertSessionHasErrors('name');`],
    ['sells an item', `${one} $this->post("/${table}/$item->id/sell")->assertJson(['stock' => 2]);`],
    [
      'sells nothing that is sold out',
      `$item = ${Name}::factory()->create(); $this->post("/${table}/$item->id/sell")->assertStatus(409);`,
    ],
  ];
}

function testFile(Name, table, usesPest) {
  const tests = featureTests(Name, table).map(([title, body]) => [title, body.replaceAll('; $', ';\n    $')]);
  if (usesPest)
    return `<?php\n\nuse App\\Models\\${Name};\n\n${tests.map(([title, body]) => `it('${title}', function () {\n    ${body}\n});\n`).join('\n')}`;
  const methods = tests.map(
    ([title, body]) => `  public function test_${title.replaceAll(' ', '_')}(): void\n  {\n    ${body}\n  }\n`,
  );
  return `<?php\n\nnamespace Tests\\Feature;\n\nuse App\\Models\\${Name};\n\nclass ${Name}Test extends \\Tests\\TestCase\n{\n${methods.join('\n')}}\n`;
}

function resourceFiles(Name, index, usesPest) {
  const table = `${Name.toLowerCase()}s`;
  return {
    [`app/Models/${Name}.php`]: `<?php namespace App\\Models;
class ${Name} extends \\Illuminate\\Database\\Eloquent\\Model {
  use \\Illuminate\\Database\\Eloquent\\Factories\\HasFactory;
  protected $fillable = ['name', 'cents'];
  public function isSoldOut(): bool {
    return $this->stock < 1;
  }
}`,
    [`app/Services/${Name}Service.php`]: `<?php namespace App\\Services;
use App\\Models\\${Name};
class ${Name}Service {
  private const CURRENCY = 'EUR';
  public function grossPrice(${Name} $item, int $decimals = 2): string {
    $cents = $item->cents * (100 + config('shop.tax')) / 100;
    return number_format($cents / 100, $decimals) . ' ' . self::CURRENCY;
  }
  public function sell(${Name} $item): int {
    abort_if($item->isSoldOut(), 409);
    $item->decrement('stock', 1);
    return $item->stock;
  }
}`,
    [`app/Http/Controllers/${Name}Controller.php`]: `<?php namespace App\\Http\\Controllers;
use App\\Models\\${Name};
use App\\Services\\${Name}Service;
class ${Name}Controller {
  public function index() {
    return view('${table}.index', ['items' => ${Name}::all()]);
  }
  public function show(${Name} $item, ${Name}Service $service) {
    return view('${table}.show', ['item' => $item, 'price' => $service->grossPrice($item)]);
  }
  public function store() {
    ${Name}::create(request()->validate(['name' => 'required', 'cents' => 'integer']));
    return redirect('/${table}');
  }
  public function sell(${Name} $item, ${Name}Service $service) {
    return ['stock' => $service->sell($item)];
  }
}`,
    [`database/factories/${Name}Factory.php`]: `<?php namespace Database\\Factories;
class ${Name}Factory extends \\Illuminate\\Database\\Eloquent\\Factories\\Factory {
  public function definition(): array {
    return ['name' => 'Some ${Name}', 'cents' => 100, 'stock' => 0];
  }
}`,
    [`database/migrations/2025_01_01_0000${10 + index}_create_${table}_table.php`]: `<?php
return new class extends Illuminate\\Database\\Migrations\\Migration {
  public function up(): void {
    Schema::create('${table}', function ($table) {
      $table->id();
      $table->string('name');
      $table->integer('cents');
      $table->integer('stock')->default(0);
      $table->timestamps();
    });
  }
};`,
    [`resources/views/${table}/index.blade.php`]: `<x-layout>\n@forelse ($items as $item)\n  <li>{{ $item->name }}</li>\n@empty\n  No ${table} yet\n@endforelse\n</x-layout>\n`,
    [`resources/views/${table}/show.blade.php`]:
      '<x-layout>\n  <p>{{ $price }}</p>\n  <p>{{ $item->stock }} left</p>\n</x-layout>\n',
    [`tests/Feature/${Name}Test.php`]: testFile(Name, table, usesPest),
  };
}

function routesOf(Name) {
  const [path, controller] = [`/${Name.toLowerCase()}s`, `App\\Http\\Controllers\\${Name}Controller::class`];
  return [
    ['get', '', 'index'],
    ['get', '/{item}', 'show'],
    ['post', '', 'store'],
    ['post', '/{item}/sell', 'sell'],
  ]
    .map(([verb, end, action]) => `Route::${verb}('${path}${end}', [${controller}, '${action}']);\n`)
    .join('');
}

/** Fills the empty folder `root`. Each of the `size` resources has nine feature tests. `files` are written last. */
export function makeLaravelApp(root, { usesPest = false, size = 1, settings = {}, files = {} } = {}) {
  needs('laravel', 'php-sqlite3');
  needsPhpOf(JSON.stringify(settings));
  cpSync(join(vendor, 'laravel/laravel'), root, { recursive: true });
  rmSync(join(root, 'tests/Feature/ExampleTest.php'));
  const copy = (how) => spawnSync('cp', [how, `${vendor}/.`, join(root, 'vendor')]).status === 0;
  if (!copy('-al') && !copy('-af')) throw new Error('The Laravel runner is not installed: run npm test');
  const names = resources.slice(0, size);
  const all = {
    '.env': `APP_KEY=base64:${Buffer.alloc(32).toString('base64')}\nAPP_DEBUG=true\n`,
    '.phptest.json': JSON.stringify({ ...(!usesPest && { phpunit: 'vendor/bin/phpunit' }), ...settings }),
    'config/shop.php': "<?php\nreturn ['tax' => 20, 'title' => 'The shop'];\n",
    'routes/web.php': `<?php\n${names.map(routesOf).join('')}`,
    'resources/views/components/layout.blade.php': "<h1>{{ config('shop.title') }}</h1>\n{{ $slot }}\n",
    'tests/TestCase.php': `<?php namespace Tests;
abstract class TestCase extends \\Illuminate\\Foundation\\Testing\\TestCase {
  use \\Illuminate\\Foundation\\Testing\\RefreshDatabase;
}`,
    ...(usesPest && { 'tests/Pest.php': "<?php\npest()->extend(Tests\\TestCase::class)->in('Feature');\n" }),
    ...Object.assign({}, ...names.map((name, index) => resourceFiles(name, index, usesPest))),
    ...files,
  };
  for (const [name, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  }
  return root;
}
