import { expect, test } from 'vitest';
import { parseXml } from '../../../server/base/xml/document';
import { descend } from '../../../server/base/xml/element';
import { elementsNamed } from '../../../server/base/xml/stream';

test('elements read one at a time are those of the whole tree', () => {
  const xml = `<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e "mine">]><a n="1"><!-- <b n="no"/> -->
    <b n='x &gt; y > z' m = "&#10;&e;"/> <c><![CDATA[<b>]]></c>
    <b>t &amp; <d k="v">u<![CDATA[&amp; </b>]]></d> w</b ></a>`;
  expect([...elementsNamed(xml, 'b')]).toEqual(
    descend(parseXml(xml), 'b').map((element) => ({ element, parentAttributes: { n: '1' } })),
  );
});

test.each([
  ['<a>\n<b></a>', 2, '</a> closes <b>'],
  ['<a>\n\n<b n="1', 3, 'the tag <b> is broken'],
  ['<a><b/>', 1, 'it ends inside <a>'],
  ['<a>\n<![CDATA[ x', 2, '"<![CDATA[" is not closed'],
  ['<a>1 < 2</a>', 1, '"<" starts no tag'],
])('%j is refused with its line', (xml, line, message) => {
  expect(() => [...elementsNamed(xml, 'b')]).toThrow(expect.objectContaining({ line, message }));
});
