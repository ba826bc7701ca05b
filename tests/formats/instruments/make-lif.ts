import { writeFileSync } from 'node:fs';
import { uintLE } from '../../../src/formats/io/bytes.ts';

export interface LifImage {
  name: string;
  /** Leica's number for it, its size, and the bytes from one step to the next. */
  dimensions: [id: number, size: number, stride: number][];
  channels: { offset: number; bits?: number; tag?: number; lut?: string }[];
  bytes: Uint8Array;
}

const MARK = Buffer.of(0x2a);

function block(...fields: Buffer[]) {
  const content = Buffer.concat(fields);
  return Buffer.concat([uintLE(0x70, 4), uintLE(content.length, 4), content]);
}

const counted = (text: string) => [MARK, uintLE(text.length, 4), Buffer.from(text, 'utf16le')];

/** Steps are half a micrometre, or two seconds. */
function elementOf({ name, dimensions, channels, bytes }: LifImage, index: number) {
  const channelList = channels.map(
    ({ offset, bits = 8, tag = 0, lut = 'Gray' }) =>
      `<ChannelDescription DataType="0" ChannelTag="${tag}" Resolution="${bits}" NameOfMeasuredQuantity="" Min="0" Max="255" Unit="" LUTName="${lut}" IsLUTInverted="0" BytesInc="${offset}" BitInc="0"/>`,
  );
  const dimensionList = dimensions.map(([id, size, stride]) => {
    const [step, unit] = id === 4 ? [2, 's'] : [5e-7, 'm'];
    return `<DimensionDescription DimID="${id}" NumberOfElements="${size}" Origin="0" Length="${step * (size - 1)}" Unit="${unit}" BytesInc="${stride}" BitInc="0"/>`;
  });
  const description = `<Channels>${channelList.join('')}</Channels><Dimensions>${dimensionList.join('')}</Dimensions>`;
  return `<Element Name="${name}"><Data><Image><ImageDescription>${description}</ImageDescription></Image></Data><Memory Size="${bytes.length}" MemoryBlockID="MemBlock_${index}"/></Element>`;
}

export function makeLif(path: string, images: LifImage[], version = 2) {
  const elements = images.map(elementOf).join('');
  const xml = `<LMSDataContainerHeader Version="${version}"><Element Name="Project"><Data><Experiment/></Data><Children>${elements}</Children></Element></LMSDataContainerHeader>`;
  const blocks = images.flatMap(({ bytes }, index) => [
    block(
      MARK,
      Buffer.concat([uintLE(bytes.length, 4)], 4 * version),
      ...counted(`MemBlock_${index}`),
    ),
    bytes,
  ]);
  writeFileSync(path, Buffer.concat([block(...counted(xml)), ...blocks]));
  return path;
}
