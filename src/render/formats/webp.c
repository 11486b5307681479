// SPDX-License-Identifier: MIT
/* WebP, still and animated, through libwebp. */
#include <webp/decode.h>
#include <webp/demux.h>

#include "render/formats/decoder.h"

static int identify(struct picture_file *file, struct error *err)
{
	WebPDemuxer *demuxer = WebPDemux(&(WebPData){ file->bytes, file->size });
	WebPChunkIterator exif;
	bool animated;

	if (!demuxer)
		return decoder_damaged(file, "its chunks cannot be read", err);
	file->width = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH);
	file->height = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT);
	file->frames = WebPDemuxGetI(demuxer, WEBP_FF_FRAME_COUNT);
	animated = WebPDemuxGetI(demuxer, WEBP_FF_FORMAT_FLAGS) & ANIMATION_FLAG;
	if (WebPDemuxGetChunk(demuxer, "EXIF", 1, &exif)) {
		decoder_read_exif(file, exif.chunk.bytes, exif.chunk.size);
		WebPDemuxReleaseChunkIterator(&exif);
	}
	WebPDemuxDelete(demuxer);
	return animated ? decoder_check_canvas(file, err) : 0;
}

static int decode_animation(const struct picture_file *file, struct frame_sink *sink,
			    struct error *err)
{
	WebPAnimDecoder *player = WebPAnimDecoderNew(&(WebPData){ file->bytes, file->size }, NULL);
	int more = 1, start_ms = 0, end_ms = 0;
	uint8_t *canvas;

	for (int i = 0; i < file->frames && more > 0; i++, start_ms = end_ms) {
		if (player && WebPAnimDecoderGetNext(player, &canvas, &end_ms))
			more = decoder_emit(sink, canvas, file->width, file->height,
					    (unsigned int)end_ms - start_ms, err);
		else
			more = decoder_damaged(file, "a frame cannot be decoded", err);
	}
	WebPAnimDecoderDelete(player);
	return MIN(more, 0);
}

static int decode(const struct picture_file *file, struct frame_sink *sink, struct error *err)
{
	const int shrink = decoder_shrink(file, sink);
	WebPDecoderConfig config;
	int result;

	if (!WebPInitDecoderConfig(&config) ||
	    WebPGetFeatures(file->bytes, file->size, &config.input) != VP8_STATUS_OK)
		return decoder_damaged(file, "its header cannot be read", err);
	if (config.input.has_animation)
		return decode_animation(file, sink, err);

	config.output.colorspace = MODE_RGBA;
	config.options.use_scaling = shrink > 1;
	config.options.scaled_width = file->width / shrink;
	config.options.scaled_height = file->height / shrink;
	if (WebPDecode(file->bytes, file->size, &config) != VP8_STATUS_OK)
		return decoder_damaged(file, "its pixels cannot be decoded", err);
	result = decoder_emit(sink, config.output.u.RGBA.rgba, config.output.width,
			      config.output.height, 0, err);
	WebPFreeDecBuffer(&config.output);
	return MIN(result, 0);
}

const struct decoder webp_decoder = {
	.format = "webp",
	.media_type = "image/webp",
	.magic = "RIFF????WEBP",
	.identify = identify,
	.decode = decode,
};
