libengine_a_SOURCES += \
	engine/certificate/closed_json.c engine/certificate/closed_json.h \
	engine/certificate/decode.c engine/certificate/decode.h \
	engine/certificate/encode.c engine/certificate/encode.h
